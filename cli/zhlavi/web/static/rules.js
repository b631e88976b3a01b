// Why two routes exclude each other, for conflicts and for locking tables alike.

export const RULES = {
  opposing: ["protisměrné cesty na tutéž kolej", "opposing routes onto one track"],
  overlap: ["cesty mají společný úsek", "the routes share a zone"],
  switch_position: ["cesty vyžadují různou polohu výhybky", "the routes need a switch in different positions"],
  short_gap: ["protisměrné cesty končí méně než 20 m od sebe", "opposing routes end under 20 m apart"],
  uncovered_continuation: [
    "pokračování cesty nekryje návěstidlo na správné straně",
    "no signal on the regular side covers a route's continuation",
  ],
  group_signal: ["cesty mají společné skupinové návěstidlo", "the routes follow one group signal"],
  protective_distance: [
    "pokračování cesty zasahuje do cesty pro rychlost nad 120 km/h (TNŽ 34 2620)",
    "a route's continuation reaches a route for over 120 km/h (TNŽ 34 2620)",
  ],
  platform: [
    "po bližší koleji se nejezdí, dokud přes ni přecházejí cestující",
    "no train passes on the nearer track while passengers cross it",
  ],
  crossing_interval: [
    "vlak odjede do úseku až po intervalu křižování",
    "a train leaves for a section only a crossing interval after one has come from it",
  ],
  simultaneous_entries: [
    "v dopravně jsou zakázány současné vjezdy",
    "this station does not let opposing trains enter at the same time",
  ],
  telephone_block: [
    "následný vlak odjede až po odhlášce za předchozím",
    "a train follows only when the one ahead is reported clear",
  ],
  line_direction: ["traťová kolej má v jednu chvíli souhlas jen pro jeden směr", "a line track carries one direction at a time"],
};
