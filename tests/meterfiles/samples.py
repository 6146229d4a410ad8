"""Made-up files in each make's layout, and ways to read them."""

import io
import zipfile
from datetime import datetime, time, timedelta
from itertools import zip_longest
from pathlib import Path
from tempfile import NamedTemporaryFile

import xlsxwriter

from calculations.bands import band_range
from labsite.meterfiles.context import Answers, Context
from labsite.meterfiles.reader import read_file

FAULTS = Path(__file__).with_name("faults")


def read(content, zone=None, **answers):
    """The export, and its guesses and warnings with whatever of note it left out."""
    context = Context(Answers(**answers), zone=zone)
    with NamedTemporaryFile() as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        export = read_file(Path(file.name), context)
    notable = (each.sentence() for each in export.left_out if not each.is_routine)
    guesses = (each.sentence() for each in export.read_as if not each.sure)
    return export, " ".join([*guesses, *map(str, context.warnings), *notable])


def readings(content, **answers):
    return list(read(content, **answers)[0].series)


def tabs(text):
    return text.replace("|", "\t")


def xlsx(*sheets, names=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        styles = {datetime: "dd.mm.yyyy hh:mm:ss", time: "hh:mm:ss"}
        for rows, name in zip_longest(sheets, names):
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    style = styles.get(type(cell))
                    sheet.write(r, c, cell, style and book.add_format({"num_format": style}))
    return content.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    lines = ("".join(f"{cell(value)}</table:table-cell>" for value in row) for row in rows)
    table = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="1">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def log(start, levels, step=1):
    rows = (f"{start + timedelta(seconds=step * n)};{level}" for n, level in enumerate(levels))
    return "\n".join(["Дата и время;LAэкв", *rows])


RUSSIAN = """Замеры шума в квартире;;;;;;;;
;;;;;;;;
Точка;Начало;Длительность, мин;Уровни звукового давления, дБ, в полосах, Гц;;;;LAэкв, дБА;Lмакс, дБА
;;;31,5;63;125;250 Гц;;
1;2;3;4;5;6;7;8;9
Точка 1;10.03.2025 12:00;5;51,5;48;44,2 дБ;30,1;35,4;44,7
;;;;;;;;
Фон;10.03.2025 12:10;5;41;38,5;—;20;25;30,2
Норма;;;79;63;52;35;40;55
"""

_NTI_HEAD = """{title}:||Projects\\a.txt
----------

# Hardware Configuration
|Device Info:   |{model}, SNo. A2A-00001-E0, FW4.00
# Measurement Setup
|Log-Interval:  |00:00:01
# Time
|Start:         |2025-03-10, 23:59:58
|End:           |2025-03-11, 00:00:01

"""


def nti(title, results, model="XL2"):
    return tabs(_NTI_HEAD.format(title=title, model=model) + results + "\n#CheckSum\n|00FF\n")


NTI_LOG = nti(
    "XL2 Broadband Logging",
    """# Broadband LOG Results
|Date      |Time    |Timer   |LAeq  |LAeq5"|LAeq_dt|LAFmax_dt|Overload|Pause
|[YYYY-MM-DD]|[hh:mm:ss]|[hh:mm:ss]|[dB]|[dB]|[dB]|[dB]||
|2025-03-10|23:59:59|00:00:02|40.0  |-.-   |40.0   |45.0     |        |
|2025-03-11|00:00:00|00:00:01|47.4  |-.-   |50.0   |-.-      |1       |
|2025-03-11|00:00:01|00:00:00|46.0  |-.-   |40.0   |41.0     |        |

# Broadband LOG Results over whole log period
|2025-03-11|00:00:01|00:00:00|46.0  |-.-   |46.0   |45.0     |1       |
""",
)
NTI_SPECTRUM_LOG = nti(
    "XL2 RTA Spectrum Logging",
    """# RTA LOG Results LZeq_dt
|Date|Time|Timer|Band [Hz]|500.0|1000.0|2000.0
|[YYYY-MM-DD]|[hh:mm:ss]|[hh:mm:ss]||[dB]|[dB]|[dB]
|2025-03-10|23:59:59|00:00:02||30.0|31.0|-2.0
|2025-03-11|00:00:00|00:00:01||40.0|41.0|42.0
|2025-03-11|00:00:01|00:00:00||30.0|31.0|32.0
""",
)
NTI_SPECTRUM = nti(
    "XL2 Sound Level Meter RTA Reporting",
    """# RTA Results
|Band [Hz]|800.0|1000.0|1250.0
||[dB]|[dB]|[dB]
|LZFmax|50.0|51.0|52.0
|LZeq|40.0|41.0|42.0
|L_Capt|80.0|81.0|82.0
""",
)
NTI_CYCLES = nti(
    "XL2 Sound Level Meter RTA Reporting",
    """# RTA Results
|Start||Stop|||LAFmax|LAFmax|LAFmax||LAeq|LAeq|LAeq
|Date|Time|Date|Time|Band [Hz]|500.0|1000.0|2000.0|Band [Hz]|500.0|1000.0|2000.0
|2025-03-10|23:59:30|2025-03-11|00:00:30||50.0|51.0|52.0||40.0|41.0|42.0
""",
)
NTI_XL3 = nti(
    "XL3 Broadband Logging",
    """# Broadband Log Results
|Date|Time|Timer|LAeq_dt+k1|LAeq+k1
|2025-03-10|23:59:59|00:00:01,0|   40,5|   39,0
""",
    model="XL3",
)
BRUEL_KJAER = tabs("""Project Name|Start Time|Elapsed Time|Momentary Overload|\
LAeq|LAF90,0|NCDecisiveBand|exclude|Time|
A|03/04/2025 9:00:00|00:00:01|0|40,50|30,00|500,00|0|0|
A|03/04/2025 9:00:01|00:00:01|0|80,00||1000,00|1|0|
A|03/04/2025 9:00:02|00:00:01|1|41,50|31,00|2000,00|0|0|
""")
CIRRUS_LIST = """"Type";"Value"
"Time";"19-03-2025 1:30:00 "
"Duration";"00:00:12 "
"LAFMax";"44,0 dB"
"LAeqI";"41,0 dB"
"LAeq";"35,0 dB"
"500Hz";"35,1 dB"
"1kHz";"31,0 dB"
"2kHz";"26,0 dB"
"800Hz";"28,0 dB"
"1kHz";"25,0 dB"
"1.25kHz";"22,0 dB"
"""
CIRRUS_SPECTRUM = """"Band","Value","A"
"250Hz","34.0 dB","25.4 dB"
"500Hz","35.0 dB","31.8 dB"
"1kHz","31.0 dB","31.0 dB"
"NR","32.0 dB",""
"""
SVANTEK = """L1

,flags,measure_time,"P1 (A, Lin)","P1 (A, Fast)",ovl_time,\
1/3 Octave,1/3 Octave,1/3 Octave,1/3 Octave
,,,LAeq(SR) [dB],LAFmax(SR) [dB],,{0},{0},{0},{1}
Start date & time,,,,,,1000 Hz,1250 Hz,Total A,1000 Hz
2025-03-10 12:30:00,0,300,54.47,532.48,369676288,40.5,41.5,54.4,70.0
""".format("1/3 Oct LZeq (SR) [dB]", "1/3 Oct LZmax (SR) [dB]")
SVANTEK_LOGGER = [
    ["L2.SVL", "Step: 60 s"],
    ["", "", "P1 (A, Lin)", "P1 (A, Lin)", ""],
    ["", "", "LAeq (TH) [dB]", "LAeq (TH) [dB]", ""],
    ["No.", "Date & time", "", "L10", "Marker"],
    [1, "03/04/2025 10:01:00", 50.0, 55.0, 0],
    [2, "03/04/2025 10:02:00", 51.0, 56.0, 0],
    [3, "03/04/2025 10:02:54", 52.0, "", 0],
]
NORSONIC = (
    "\ufeffName;Start Time;Duration;Unit;LAeq;Lfeq 800 Hz;Lfeq 1 kHz;LfFmax 800 Hz;LfFmax 1 kHz\n"
    "Nor150 1;25.03.2025 09:38:06;00:00:10.000;dB;59.2;47.0;48.0;57.0;58.0\n"
)
NORSONIC_DECAYS = """Band/Network (1/3);Source;Reverberation;Reverberation - (#1 T30 16:57:28)
A;;;
2 kHz;;1.60;1.61
2.5 kHz;;1.25;1.26
3.15 kHz;;1.00;1.01
Weighted;;;
"""
NORSONIC_GLOBAL = [
    ["Start Time", "25.03.2025 09:38:06"],
    ["Duration", "00:00:02.000"],
    ["LAeq", 50.04],
    ["LAFmax", 61.0],
    [],
    ["Band (1/1)", "Leq [dB]", "LFmax [dB]"],
    *([band, 40.0, 50.0] for band in ("250 Hz", "500 Hz", "1 kHz")),
]
NORSONIC_PROFILE = [
    ["Profile"],
    [2, "LAeq [dB]", "Lfeq 20 Hz  (1/3) [dB]", "Lfeq 25 Hz (1/3) [dB]", "Markers"],
    ["25.03.2025 09:38:06", 50.0, 30.0, 31.0, ""],
    ["25.03.2025 09:38:07", 50.0, 30.0, 31.0, "Battery;Stop"],
]
LARSON_DAVIS_SUMMARY = """SoundExpert 821 Summary,,,
Meter,SoundExpert 821,40001,
Start Time,2025-03-10 16:04:00,,
Run Time,00:01:00,,
Note,\0\0,,
,A,C,Z
L?eq,52.7 dB,59.2 dB,62.5 dB
L?Fmax,63.5 dB,66.8 dB,70.1 dB
,2025-03-10 16:04:06,2025-03-10 16:04:41,2025-03-10 16:04:48
Overload Count,2,,
"""
LARSON_DAVIS_HISTORY = """ Record Type , Date/Time ,LAeq,Overload,\
1/3 LAeq 800,1/3 LAeq 1000,1/3 LAeq 1250,Invalid
Start,2025-03-10  16:04:00,56.7,,42.4,43.7,-51.1,
,2025-03-10  16:04:01,53.4,,42.2,37.6,38.8,
Stop,2025-03-10  16:04:02,,,,,,
"""
THIRDS = band_range("third", 50, 5000)


def _831_summary(start, *rows):
    return [
        ["Summary"],
        ["Serial Number", 1234],
        ["Model", "Model 831"],
        ["Start", start],
        ["Run Time", time(0, 0, 30)],
        ["OBA Frequency Weighting", "Z Weighting"],
        ["Overload", 145.6, "dB"],
        *rows,
    ]


def larson_davis_831(level, start=datetime(2025, 3, 10, 12)):  # noqa: DTZ001
    results = [["LAeq", 47.0, "dB"], ["LASmax", start, 52.0, "dB"], ["Overload Count", 0]]
    spectra = [
        ["Frequency (Hz)", *THIRDS],
        ["Overall 1/3 Spectra", *[level] * len(THIRDS)],
        ["Max 1/3 Spectra", *[level + 9] * len(THIRDS)],
    ]
    return xlsx(spectra, _831_summary(start, *results))


def larson_davis_decays(milliseconds):
    table = [
        ["Frequency (Hz)", "Leq (dB)", "T20 (ms)", "T30 (ms)", "BT:T30"],
        *([f"{band} Hz", 90.0, 700, milliseconds, 15] for band in THIRDS[:-1]),
        ["5000 Hz", 90.0, 700, "---", ""],
    ]
    return xlsx(_831_summary("2025-03-10 13:00:00", *table))
