from django.urls import path

from labsite.accounts.views import administration, clients, signing_in

urlpatterns = [
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sign-out/", signing_in.sign_out, name="sign-out"),
    path("password/", signing_in.change_password, name="password-change"),
    path("password/reset/", signing_in.reset_password, name="password-reset"),
    path("password/set/<uidb64>/<token>/", signing_in.set_password, name="password-set"),
    path("clients/", clients.index, name="clients"),
    path("clients/new/", clients.new, name="client-new"),
    path("clients/<int:pk>/", clients.detail, name="client"),
    path("clients/<int:pk>/edit/", clients.edit, name="client-edit"),
    path("clients/<int:pk>/archive/", clients.archive, name="client-archive"),
    path("users/", administration.users, name="users"),
    path("users/new/", administration.new_user, name="user-new"),
    path("users/<int:pk>/", administration.user, name="user"),
    path("users/<int:pk>/edit/", administration.edit_user, name="user-edit"),
    path("users/<int:pk>/invite/", administration.invite_user, name="user-invite"),
    path("users/<int:pk>/archive/", administration.archive_user, name="user-archive"),
    path("laboratory/", administration.laboratory, name="laboratory"),
    path("laboratory/logo/", administration.logo, name="laboratory-logo"),
]
