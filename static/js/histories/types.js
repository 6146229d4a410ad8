// What the server sends, and what the page makes of it.

/**
 * @typedef {{ start: number, end: number }} Span in seconds by the site's clock; see clock.js
 * @typedef {"left_out" | "event" | "source" | "background"} MarkKind
 * @typedef {{ kind: MarkKind, start: string, end: string, reason: string, name: string }} Mark
 * @typedef {{ threshold: number, shortest: number, gap: number }} Finder
 * @typedef {{ start: string, duration: number, LAE: number, LAmax: number | null, fell_by_10_dB: boolean, name: string }} SentEvent
 * @typedef {SentEvent & { span: Span }} NoiseEvent
 * @typedef {{ start: string, step: number, means: (number | null)[], peaks: (number | null)[] }} Trace
 * @typedef {Record<string, string>} Pieces HTML, by the id of the element that holds it
 * @typedef {{ events: SentEvent[], pieces: Pieces }} Trial
 * @typedef {Trial & { version: number, basis: string, rate: string, marks: Mark[], find_events: Finder | null }} State
 * @typedef {{ rate?: string, marks?: Mark[], find_events?: Record<string, string | number> }} Values
 * @typedef {(state: State) => Values} Edit
 *
 * @typedef {object} ChartFacts
 * @property {string} start
 * @property {string} end
 * @property {number} step the usual length of a row
 * @property {[number, number]} day its start and end, in seconds from midnight
 * @property {Trace} overview
 * @property {Record<string, { LAeq: number | null, LAmax: number | null } | undefined>} limits by period
 * @property {{ start: string, end: string }[]} gaps
 * @property {Finder | null} offered_finder
 *
 * @typedef {object} Overlays what is drawn over the levels
 * @property {(Span & { kind: MarkKind, words: string })[]} marks
 * @property {NoiseEvent[]} events
 * @property {number | null} threshold
 * @property {Span | null} selection
 */

export {};
