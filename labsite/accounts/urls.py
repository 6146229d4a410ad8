from django.urls import path

from labsite.accounts.views import account, administration, clients, signing_in

urlpatterns = [
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sign-in/code/", account.enter_code, name="sign-in-code"),
    path("account/", account.account, name="account"),
    path("account/two-factor/on/", account.switch_on, name="two-factor-on"),
    path("account/two-factor/off/", account.switch_off, name="two-factor-off"),
    path("tokens/<int:pk>/revoke/", account.revoke_token, name="token-revoke"),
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
    path("users/<int:pk>/two-factor/off/", administration.reset_two_factor, name="user-two-factor"),
    path("laboratory/seals/", administration.seal, name="seals"),
    path("laboratory/seals/new/", administration.new_seal, name="seal-new"),
    path("seals/<slug:fingerprint>.pem", administration.certificate, name="seal-certificate"),
    path("laboratory/", administration.laboratory, name="laboratory"),
    path("laboratory/logo/", administration.logo, name="laboratory-logo"),
]
