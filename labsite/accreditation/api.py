from labsite.accounts.roles import MANAGERS, STAFF
from labsite.accreditation.filters import AuthorisationFilters, ScopeFilters
from labsite.accreditation.forms import AuthorisationForm, ScopeForm
from labsite.accreditation.models import Authorisation, ScopeEntry
from labsite.accreditation.services import save_authorisation, save_scope_entry
from labsite.audit.api import RecordSerializer, RecordViewSet

_READ_BY_STAFF = dict.fromkeys(("list", "retrieve", "history"), STAFF)


class ScopeEntrySerializer(RecordSerializer):
    class Meta:
        model = ScopeEntry
        fields = ["id", "version", "archived", *ScopeForm.Meta.fields]


class ScopeViewSet(RecordViewSet):
    """The scope of accreditation. DELETE archives an entry, which then counts for no day."""

    queryset = ScopeEntry.objects.all()
    serializer_class = ScopeEntrySerializer
    filterset_class = ScopeFilters
    roles = MANAGERS
    action_roles = _READ_BY_STAFF
    save = save_scope_entry


class AuthorisationSerializer(RecordSerializer):
    class Meta:
        model = Authorisation
        fields = ["id", "version", "archived", *AuthorisationForm.Meta.fields]


class AuthorisationViewSet(RecordViewSet):
    """Who may measure and approve. DELETE archives one, which then counts for no day."""

    queryset = Authorisation.objects.all()
    serializer_class = AuthorisationSerializer
    filterset_class = AuthorisationFilters
    roles = MANAGERS
    action_roles = _READ_BY_STAFF
    save = save_authorisation
