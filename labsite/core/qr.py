import segno
from django.utils.html import format_html
from django.utils.safestring import SafeString


def qr_code(text: str) -> SafeString:
    """Draw a QR code as SVG, on its own white margin."""
    code = segno.make(text, error="m", micro=False)
    svg = code.svg_inline(omitsize=True, light="#fff", svgclass=None, lineclass=None)
    namespaced = svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
    return format_html('<span class="qr" aria-hidden="true">{}</span>', SafeString(namespaced))
