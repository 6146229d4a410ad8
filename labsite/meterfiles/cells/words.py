"""The words that may stand beside a quantity's name. Any other word makes a heading a guess."""

import re

LEVEL_WORD = re.compile(r"lp?|spl|levels?|noise|sound|уров(ень|н\w+)|узд|шума?|звука?")

# They say nothing of which quantity it is.
FILLER = re.compile(
    r"|\W+|no|n|of|in|at|by|per|the|and|for|в|во|по|на|и|у|со|для|при|от"
    r"|values?|results?|data|readings?|pressure|weight(ed|ing)|continuous|main|broadband|global"
    r"|measured|recorded|measurements?|meas|short|spectr(um|a)|hour(ly|s)?|octaves?|oct|thirds?"
    r"|bands?|cent(re|er)|f|freq(s|uency|uencies)?|k?hz|(ch|channel|p|mic|канал)\d*"
    r"|значени\w+|результат\w*|данные|измер(ен\w+)?|замер\w*|факт(ическ\w+)?|звукового"
    r"|давлени[яй]|(не)?постоянн\w+|спектр\w*|(треть)?окт(ав\w*)?|полос\w*|среднегеометрическ\w+"
    r"|част(от\w*)?|к?гц|таблица|table|номер|number"
)

PERIOD = re.compile(
    r"день|дне\w+|ноч\w+|day|night|врем\w+|дата|период\w*|time|date|period|start|stop|end"
)

# They say where, when or on which side a row was measured, or head such columns.
NAME = re.compile(
    r"(?!l[5-9])[^\W\d_]?\d+([.,]\d+)?[^\W\d_]?|(ls|гг|pos|tx|rx|кв|тчк|точка|point)\d+"
    r"|точ(к\w+|ек)?|тчк|т|гг|ls|контрольн\w+|микрофон\w*|позици\w+|мест[оа]"
    r"|положени\w+|на(зва|именова)ние"
    r"|points?|pos(ition)?s?|microphones?|locations?|names?|labels?|sites?"
    r"|помещени\w+|комнат\w+|спальн\w+|кухн\w+|гостин\w+|детск\w+|кабинет\w*|коридор\w*|зал\w?"
    r"|кв|квартир\w+|офис\w*|этаж\w*|секци\w+|окн[аоу]|окон|двер\w+|фасад\w*|стен\w+|жил\w+"
    r"|территори\w+|(bed)?rooms?|living|kitchen|hall|office|flat|floor|window|door|facade|wall"
    r"|источник\w*|приемн\w+|пву|пну|снаружи|внутри|громкоговорител\w+|фон(а|ов\w+)?"
    r"|source|send\w*|receiv\w+|[tr]x|(in|out)(side|door)s?|loudspeaker|background|ambient"
    r"|центр\w?|ванн\w+|прихож\w+|санузел|лоджи\w+|балкон\w*|палат\w+"
    r"|bathroom|lounge|lobby|balcony"
    r"|l(фон|ф|b|m\d)|bgn?|residual|вы?кл(ючен\w*)?|on|off|режим\w*|modes?"
    rf"|{PERIOD.pattern}"
)
POINT = re.compile(r"\b(точк|тчк|т ?\d|point|pos|mic|микрофон|замер|измерение|meas\b|p ?\d)")

# They open the label of a mean, a total or a limit.
WORKED_OUT = re.compile(
    r"(?i)(средн|итог|всего|норм(?!альн)|пду|допуст|превыш|поправк"
    r"|average|mean\b|total|limit|rating "
    r"|(макс|мин|max|min)(имум|imum)?\.?$|ско$|std|неопредел|uncertainty|n[rc][ -]?\d|пс-\d"
    r"|предельно допуст|гигиеническ\w+ норм|санпин|ду$|l ?(доп|ср|avg|mean)\b|avg\b"
    r"|(энергетическ|логарифмическ)\w+ средн|(log|energy)\w* (average|mean)"
    r"|(оценочн|(от|с)?корректированн)\w+ уров"
    r"|(ср|σ|сумма|общ|рез-т|результат|sum|overall)\W*((дб|db)\W?[аa]?\W?)?$"
    r"|в среднем|ср\. ?(знач|ур)"
    r"|требовани|критери|criteri|target|калибров|calibrat"
    r"|усредн|доп\.?$|расширенн\w+ неопредел"
    r"|(reference|оценочн\w+) (curve|кривая))"
)
LIMITS = re.compile(
    r"(предельно )?(допустим|нормативн)\w+ (уров|знач)|(пду|нормы|(noise )?limits?)\b"
)
