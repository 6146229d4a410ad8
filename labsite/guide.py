"""The manual, as pages of the site."""

from functools import cache
from pathlib import Path

import markdown
from django.conf import settings
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe
from django.utils.translation import get_language

from labsite.accounts.access import SignedInRequest, allow
from labsite.accounts.roles import EVERY_USER, Role

_FIRST_PAGES = (Role.MANAGER, Role.ENGINEER, Role.CLIENT, Role.ADMINISTRATOR)


@cache
def _files() -> dict[str, Path]:
    folder: Path = settings.MANUAL_DIR
    found = (each for each in folder.rglob("*") if each.suffix in (".md", ".png"))
    return {each.relative_to(folder).as_posix(): each for each in found}


@allow(EVERY_USER)
def own_guide(request: SignedInRequest) -> HttpResponse:
    name = next(f"{role}.md" for role in _FIRST_PAGES if role in request.user.roles)
    translated = f"{get_language()}/{name}"
    return redirect("guide-page", translated if translated in _files() else name)


@allow(EVERY_USER)
def page(request: SignedInRequest, name: str) -> HttpResponseBase:
    if name not in _files():
        raise Http404
    if name.endswith(".png"):
        return FileResponse(_files()[name].open("rb"))
    text = _files()[name].read_text(encoding="utf-8")
    context = {
        "title": text.partition("\n")[0].lstrip("# "),
        "text": mark_safe(markdown.markdown(text, extensions=["fenced_code", "tables", "toc"])),
        "text_language": "ru" if name.startswith("ru/") else "en",
    }
    return render(request, "guide.html", context)
