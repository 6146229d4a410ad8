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
from markdown.extensions.toc import TocExtension, slugify_unicode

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
    heading, _, text = _files()[name].read_text(encoding="utf-8").partition("\n")
    # The usual anchors drop Cyrillic letters, and links to Russian headings would lead nowhere.
    contents = TocExtension(slugify=slugify_unicode, toc_depth="2-3")
    converter = markdown.Markdown(extensions=["fenced_code", "tables", contents])
    context = {
        "title": heading.lstrip("# "),
        "text": mark_safe(converter.convert(text)),
        "contents": mark_safe(converter.toc) if converter.toc_tokens else "",
        "text_language": "ru" if name.startswith("ru/") else "en",
    }
    return render(request, "guide.html", context)
