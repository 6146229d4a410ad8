"""The page that shows what undoing an import will do, and does it."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import STAFF
from labsite.importing.services.undoing import foresee_undoing, undo_import
from labsite.importing.undoing.reversal import Reversal
from labsite.importing.undoing.wording import account_of, cells_put_back, digest_of
from labsite.importing.views import import_page, open_file


@allow(STAFF)
def undo(request: SignedInRequest, pk: int) -> HttpResponse:
    file = open_file(request, pk)
    try:
        if request.method == "POST":
            _say_undone(request, undo_import(request.user, file, request.POST.get("digest", "")))
            return redirect(import_page(file.measurement))
        reversal = foresee_undoing(file)
    except ValidationError as error:
        is_done = file.archived and file.imported  # as after a double click
        (messages.info if is_done else messages.error)(request, " ".join(error.messages))
        may_retry = request.method == "POST" and not (file.archived or file.measurement.locked)
        return redirect(request.path if may_retry else import_page(file.measurement))
    context = {
        "record": file.measurement,
        "reversal": reversal,
        "account": account_of(reversal),
        "cells": cells_put_back(reversal),
        "digest": digest_of(reversal),
    }
    return render(request, "importing/undo.html", context)


def _say_undone(request: SignedInRequest, reversal: Reversal) -> None:
    account = account_of(reversal)
    if account.not_put_back:
        said = [_("The import is partly undone."), *account.put_back, *account.not_put_back]
        messages.warning(request, " ".join(said))
    else:
        messages.success(request, " ".join([_("The import is undone."), *account.put_back]))
