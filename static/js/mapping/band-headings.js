// Whether a column's heading can be that of the next band, or is a total or some other level.

const NUMBER = /(\d{1,2}\s\d{3}(?!\d)|\d+(?:[.,]\d+)?)\s*(?:([kк]|тыс)(\d*))?/giu;
const NO_BAND =
  /(?<!\p{L})(общ|сум|итог|всего|ср(\.|едн|$)|экв|макс|мин|лин|корр|total|sum|overall|all\b|lin|max|min|avg|mean|l[acz]?(eq|экв|max|макс)|l[acаz](?!\p{L})|(db|дб)\W?[aаcс](?!\p{L})|[Σ∑])/giu;
const OFF_CENTRE = 0.03;

/**
 * @param {string} heading
 * @param {number} hertz
 */
function namesFrequency(heading, hertz) {
  return [...heading.matchAll(NUMBER)].some(([, figure, kilo, tail]) => {
    const value = Number(figure.replace(/\s/, "").replace(",", ".") + (tail ? `.${tail}` : ""));
    // After 500, a bare 1 is a kilohertz.
    const meant = kilo ? [value * 1000] : [value, value * 1000];
    return meant.some((each) => Math.abs(each / hertz - 1) < OFF_CENTRE);
  });
}

/**
 * Gives the last word that has a number, without the number: `К12` and `К3` are alike.
 * @param {string} heading
 */
function patternOf(heading) {
  return /\p{L}*[\s._-]?\d+(?=\D*$)/u.exec(heading)?.[0].replace(/[\d\s._-]/g, "").toLowerCase();
}

/**
 * Says whether a column goes on with the bands of the one that was chosen.
 * @param {{heading: string, hertz: number}} chosen
 * @param {{heading: string, hertz: number}} next with the band that it would get
 */
export function continuesBands(chosen, next) {
  const own = chosen.heading.toLowerCase();
  const words = next.heading.toLowerCase().match(NO_BAND) ?? [];
  const isAnother = words.some((word) => !own.includes(word));
  // Columns numbered 1, 2, 3 are no kilohertz, so only a first band in hertz or with a k counts.
  const isNumbered = /^\D*\d\D*$/.test(own) && !/\d\s*([kк]|тыс)/.test(own);
  if (!isNumbered && namesFrequency(own, chosen.hertz)) {
    return namesFrequency(next.heading, next.hertz);
  }
  if (isAnother || !own !== !next.heading) return false;
  return patternOf(own) === patternOf(next.heading);
}
