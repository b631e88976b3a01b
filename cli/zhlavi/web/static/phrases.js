// The phrase book of sentences.js: [English, Czech]. {n} is a number, {s} any text, {part} another phrase,
// and {hint} an optional "did you mean"; {1}, {2}… are their values in order. The first phrase that fits is taken.

const FAULTS = [
  ["is required", "údaj je povinný"],
  ["is required without a topology", "údaj je povinný"],
  ["must be a finite number, not {s}", "musí být číslo, ne {1}"],
  ["must be a whole number, not {s}", "musí být celé číslo, ne {1}"],
  ["must be at least {n} and at most {n}, not {n}", "musí být od {1} do {2}, ne {3}"],
  ["must be from {n} to {n}, not {n}", "musí být od {1} do {2}, ne {3}"],
  ["must be 0 for one track, not {n}", "u jedné koleje musí být 0, ne {1}"],
  ['unknown field "{s}"{hint}', "neznámé pole „{1}“{2}"],
  ['unknown track "{s}"{hint}', "neznámá kolej „{1}“{2}"],
  ['unknown station "{s}"{hint}', "neznámá stanice „{1}“{2}"],
  ['unknown signal "{s}"{hint}', "neznámé návěstidlo „{1}“{2}"],
  ['unknown switch "{s}"{hint}', "neznámá výhybka „{1}“{2}"],
  ['unknown value "{s}"{hint} (valid: {s})', "neznámá hodnota „{1}“{2} (platné: {3})"],
  ["the timetable has no calls", "jízdní řád je prázdný"],
  ["the row has neither an arrival nor a departure", "řádek nemá příjezd ani odjezd"],
  [
    "time runs backwards for train {s} at {s}: {s} comes after {s} (line {n})",
    "u vlaku {1} ({2}) jde čas pozpátku: {3} následuje po {4} (řádek {5})",
  ],
  ['"{s}" is not a time of day; write H:MM or H:MM:SS', "„{1}“ není čas; pište H:MM nebo H:MM:SS"],
  ["arrival: {part}", "příjezd: {1}"],
  ["departure: {part}", "odjezd: {1}"],
];

const CHECK = [
  [
    "A train that ends holds its track until the next starts from it, if that is within {n} s and no other uses the track in between. Otherwise a train holds its track for {n} s after it ends or before it starts.",
    "Končící vlak obsazuje kolej až do odjezdu dalšího vlaku, který z ní vychází, je-li to do {1} s a kolej mezitím nepoužije jiný vlak. Jinak ji obsazuje {2} s po příjezdu nebo před odjezdem.",
  ],
  [
    "{s} trains on a regional line are taken to be of type {s}: {n} km/h, {n} m, {n} and {n} m/s².",
    "Vlaky {1} na regionální trati se počítají jako typ {2}: {3} km/h, {4} m, zrychlení {5} a zpomalení {6} m/s².",
  ],
  [
    "{s} trains are taken to be of type {s}: {n} km/h, {n} m, {n} and {n} m/s².",
    "Vlaky {1} se počítají jako typ {2}: {3} km/h, {4} m, zrychlení {5} a zpomalení {6} m/s².",
  ],
  [
    "No signal announces {s} early enough, so the braking distance stands in for one.",
    "Návěstidlo {1} nemá v popisu kolejiště dost vzdálenou předvěst; počítá se se zábrzdnou vzdáleností.",
  ],
  ["Where no track is given at {s}, track {s} is chosen.", "{1}: kde není uvedena kolej, volí se kolej {2}."],
  ['No track at {s} is numbered "{s}", so one is chosen.', "{1}: žádná kolej nemá číslo „{2}“, proto se kolej volí."],
  [
    "A train that changes its category keeps the type that it entered with.",
    "Vlak, který mění druh, se dál počítá jako typ, se kterým vjel.",
  ],
  [
    "A train that reverses leaves from the stopping point of its new direction.",
    "Vlak, který mění směr jízdy, odjíždí z místa zastavení pro nový směr.",
  ],
  [
    "{s} has a stopping point for one direction only; it serves for both.",
    "{1}: místo zastavení je zadáno jen pro jeden směr a platí pro oba.",
  ],
  [
    "{s} track {s} has no stopping point, so trains stop at the platform's end.",
    "{1}, kolej {2}: místo zastavení není zadáno, vlaky zastavují na konci nástupiště.",
  ],
  [
    "{s} track {s} has no stopping point, so trains stop {n} m before the track's signal or end.",
    "{1}, kolej {2}: místo zastavení není zadáno, vlaky zastavují {3} m před návěstidlem nebo koncem koleje.",
  ],
  [
    "{s} has no stated speed, so its throat's highest diverging speed stands in: {n} km/h.",
    "Cesta {1} nemá zadanou rychlost; počítá se s nejvyšší rychlostí do odbočky na zhlaví, {2} km/h.",
  ],
  [
    "Free tracks and new conflicts are looked for only for the first {n} conflicts.",
    "Volné koleje a nové konflikty se hledají jen u prvních {1} konfliktů.",
  ],
  [
    "From {s} to {s} type {s} needs more time than the timetable gives: {n} s against {n} s for train {s}. The timetable's times are kept.",
    "V úseku {1} – {2} potřebuje typ {3} více času, než dává jízdní řád: {4} s proti {5} s (vlak {6}). Časy jízdního řádu zůstávají.",
  ],
  [
    "Points that the topology lacks, between two that it has, are skipped: {s}.",
    "Mezilehlé dopravní body, které popis kolejiště nezná, se vynechávají: {1}.",
  ],
  [
    "Trains that call at no station of the topology are not checked.",
    "Vlaky, které nejedou přes žádnou stanici kolejiště, se nekontrolují.",
  ],
  [
    "Trains that call at no station of the topology are not checked. They call at {s}.",
    "Vlaky, které nejedou přes žádnou stanici kolejiště, se nekontrolují. Jedou přes: {1}.",
  ],
  ["No train of the timetable runs on {s}.", "Dne {1} nejede žádný vlak jízdního řádu."],
  [
    `{s} has no track "{s}" (it has {s}). The train's routes there are not checked.`,
    "{1} nemá kolej „{2}“ (má {3}). Cesty vlaku se zde nekontrolují.",
  ],
  [
    "No path takes the train over track {s} of {s}. Its routes there are not checked.",
    "{2}: přes kolej {1} nevede pro vlak žádná cesta. Jeho cesty se zde nekontrolují.",
  ],
  [
    "Nothing shows which way the train runs through {s}, so it is not checked there.",
    "{1}: nelze určit směr jízdy vlaku, proto se zde nekontroluje.",
  ],
  ["{s} is listed twice in a row; read as one stop.", "Bod {1} je uveden dvakrát po sobě; čte se jako jeden pobyt."],
  [
    "A train of {n} m stands on {s} track {s}, which has room for {n} m there. Whatever its tail stands on stays locked.",
    "{2}, kolej {3}: stojí zde vlak délky {1} m, vejde se však jen {4} m. Úseky pod jeho koncem zůstávají pod závěrem.",
  ],
  [
    "Two paths of train {s} run at the same time. They are read as one train.",
    "Dvě trasy vlaku {1} platí současně. Čtou se jako jeden vlak.",
  ],
  [
    "A train ends on {s} track {s} while another stands there. That is read as joining; if it is not, they conflict.",
    "{1}, kolej {2}: vlak končí na koleji, kde stojí jiný. Čte se to jako spojování; jinak jde o konflikt.",
  ],
  [
    "A train starts on {s} track {s} while another stands there. That is read as splitting; if it is not, they conflict.",
    "{1}, kolej {2}: vlak vychází z koleje, kde stojí jiný. Čte se to jako rozpojování; jinak jde o konflikt.",
  ],
  [
    "{s}: train {s} goes on from track {s} to track {s} at {s}, with no time given; only track {s} is used",
    "{1}: vlak {2} přejíždí z koleje {3} na kolej {4} ({5}) bez uvedení času; použije se jen kolej {6}",
  ],
];

const SINGLE_TRACK = [
  [
    "Turning an automatic post's direction is taken to need {n} s.",
    "Změna traťového souhlasu u automatického hradla trvá {1} s.",
  ],
  [
    "A telephone block is taken to be free {n} s after a train has arrived, or {n} s after its arrival in a D3 station. To follow from a D3 station takes {n} s more.",
    "Při telefonickém dorozumívání je oddíl volný {1} s po příjezdu vlaku, v dopravně D3 {2} s po příjezdu. Následná jízda z dopravny D3 potřebuje o {3} s více.",
  ],
  [
    "{s} states no crossing interval. Its telephone block is taken to need {n} s from an arrival before the opposite departure's route is set.",
    "{1}: interval křižování není zadán. Telefonické dorozumívání trvá {2} s od příjezdu do stavění odjezdové cesty protijedoucímu vlaku.",
  ],
  ["The dynamic part at {s} is that of its slowest entry.", "{1}: dynamická složka odpovídá nejpomalejšímu vjezdu."],
  [
    "Spring switch {s} lies {part}, but the train takes its other leg. It must be thrown by hand, and the time for that is not counted.",
    "Samovratná výhybka {1} má přednostní polohu {2}, ale vlak jede druhou větví. Je nutné ji přestavit ručně a tato doba není započtena.",
  ],
  ["straight", "přímo"],
  ["diverging", "do odbočky"],
];

const ROUTES = [
  [
    "The topology has no detectors, so each switch is a zone up to its fouling points, and plain track is cut at main signals.",
    "Kolejiště nemá zadané hranice úseků. Každá výhybka je proto úsekem až po námezníky a koleje se dělí u hlavních návěstidel.",
  ],
  [
    "{s}: no vco_speed_kmh is stated, so it is signalled at {n} km/h, the highest diverging speed of its throat.",
    "{1}: rychlost VCO není zadána, návěstí se proto {2} km/h, nejvyšší rychlost do odbočky na zhlaví.",
  ],
  [
    "No route starts here: routes begin at main and shunting signals.",
    "Zde žádná cesta nezačíná: cesty začínají u hlavních a seřaďovacích návěstidel.",
  ],
];

const CROSSINGS = [
  ["angle_deg = {n}", "úhel křížení {1}°"],
  ["track_count = {n}", "počet kolejí {1}"],
  ["the tracks lie {n} m apart (give outer_tracks_m)", "osová vzdálenost kolejí {1} m"],
  ["road_width_m = {n}", "šířka komunikace {1} m"],
  ["lane_width_m = half of the road", "jízdní pruh zabírá polovinu šířky komunikace"],
  ["lamp_overhang_m = {n}", "světla přesahují stožár výstražníku o {1} m"],
  ["light_distance_m = {n}", "výstražník stojí {1} m od osy koleje"],
  ["light_offset_m = {n}", "výstražník stojí {1} m od okraje komunikace"],
  ["d8 holds with barriers as it does without", "d8 platí se závorami stejně jako bez nich"],
  ["a boom stands level with its warning light", "břevno je v úrovni svého výstražníku"],
  [
    "the far boom is square to the road, and no nearer to the track at either end",
    "břevno za přejezdem je kolmé ke komunikaci a žádným koncem není blíže ke koleji",
  ],
  ["vehicle_length_m = {n}", "nejdelší uživatel komunikace měří {1} m"],
  ["vehicle_speed_kmh = {n}", "nejpomalejší uživatel komunikace se pohybuje rychlostí {1} km/h"],
  ["dz = ds + d8 + the distance from the lamps to the boom", "dz = ds + d8 + vzdálenost od světel k břevnu"],
  ["reaction_s = {n}", "doba reakce zařízení {1} s"],
  ["lowering_s = {n}", "doba sklápění břevna {1} s"],
  ["rising_s = {n}", "doba zvedání břeven {1} s"],
  ["tx = max(0, tz + tu − tv)", "tx = max(0; tz + tu − tv)"],
  ["the booms rise together", "břevna se zvedají současně"],
  ["the far booms fall together (tu2 = 0)", "břevna za přejezdem se sklápějí současně (tu2 = 0)"],
  ["train_length_m = {n}, for the passage only", "délka vlaku {1} m, jen pro dobu průjezdu"],
  [
    "a warning counts from its command, which gives the shortest open time",
    "výstraha se počítá od povelu, což dává nejkratší dobu otevření",
  ],
  ["the command ends when a train's rear is {n} m past the road", "povel končí, když je konec vlaku {1} m za komunikací"],
  ["{s} has no effect with these barriers.", "Údaj {1} nemá u těchto závor vliv."],
];

const ETCS = [
  ["No gradients are given; the track is taken as {n} ‰ throughout.", "Sklon není zadán; počítá se všude s {1} ‰."],
  [
    "The standard's defaults stand in for Czech national values: {s}.",
    "Místo českých národních hodnot se používají výchozí hodnoty specifikace: {1}.",
  ],
  [
    "The rotating mass is taken as 15 % uphill and 2 % downhill.",
    "Rotující hmoty se počítají jako 15 % ve stoupání a 2 % ve spádu.",
  ],
  ["The traction is taken to cut off at once.", "Tažná síla se vypíná okamžitě."],
  [
    "T_indication includes T_driver, as in the later versions of the standard.",
    "T_indication zahrnuje T_driver, jako v novějších verzích specifikace.",
  ],
  ["The position inaccuracy is taken as {n} m, the worst allowed.", "Nepřesnost polohy je {1} m, nejvyšší dovolená."],
  ["The last balise group is taken to lie {n} m before the EoA.", "Poslední balízová skupina leží {1} m před EoA."],
  [
    "The speed inaccuracy is taken as the worst allowed: 2 km/h up to 30 km/h, 12 at 500.",
    "Nepřesnost rychlosti je nejvyšší dovolená: 2 km/h do 30 km/h, 12 km/h při 500 km/h.",
  ],
  [
    "With no danger point or overlap, the supervised location is the EoA.",
    "Bez nebezpečného místa a prokluzu je dohlíženým místem EoA.",
  ],
  ["No release speed is given, so there is none.", "Uvolňovací rychlost není zadána, proto se neuplatní."],
  [
    "For the time lost, the driver brakes at up to {n} m/s² and stops where the permitted speed falls below {n} km/h.",
    "Pro časovou ztrátu strojvedoucí brzdí nejvýše {1} m/s² a zastaví tam, kde dovolená rychlost klesne pod {2} km/h.",
  ],
  ["The track is taken to be under {n} m long.", "Kolej je kratší než {1} m."],
  ["The longest train is taken to be {n} m.", "Nejdelší vlak měří {1} m."],
  ["{part}, {n} m past the shifted EoA: {part}", "{1} {2} m za předsazeným EoA: {3}"],
  ["{part}, {n} m past the EoA: {part}", "{1} {2} m za EoA: {3}"],
  ["{part}, {n} m past the signal: {part}", "{1} {2} m za návěstidlem: {3}"],
  ["fouling point", "námezník"],
  ["level crossing", "přejezd"],
  ["derailer", "výkolejka"],
  ["opposing main signal", "protisměrné hlavní návěstidlo"],
  ["buffer stop", "zarážedlo"],
  ["it endangers train routes of up to {n} km/h, and {part}", "ohroženy jsou vlakové cesty do {1} km/h a {2}"],
  ["it endangers a train route of unknown speed, and {part}", "ohrožena je vlaková cesta neznámé rychlosti a {1}"],
  ["it needs no protective path", "ochranná dráha není třeba"],
  ["it is within {n} m", "leží do {1} m"],
  ["it is beyond {n} m", "leží dále než {1} m"],
  ["the protective path is at least {n} m", "ochranná dráha má nejméně {1} m"],
  ["the protective path is at least {n} m but under {n} m", "ochranná dráha má nejméně {1} m, ale méně než {2} m"],
  ["the protective path is under {n} m", "ochranná dráha je kratší než {1} m"],
  ["exit signals start from {n} km/h", "u odjezdových návěstidel se vychází z {1} km/h"],
  ["route signals start from {n} km/h", "u cestových návěstidel se vychází z {1} km/h"],
  [
    "the EoA lies {n} m before the signal, because the protective path lacks less than {n} m",
    "EoA leží {1} m před návěstidlem, protože ochranné dráze chybí méně než {2} m",
  ],
  [
    "the EoA lies {n} m before the signal, because an opposing main signal stands within {n} m",
    "EoA leží {1} m před návěstidlem, protože do {2} m stojí protisměrné hlavní návěstidlo",
  ],
];

const ASVC = [
  ["The distant signal stands at the braking distance, {n} m.", "Předvěst stojí na zábrzdnou vzdálenost, {1} m."],
  ["No crossing delays the signal.", "Žádný přejezd nezpožďuje rozsvícení návěsti."],
];

export const PHRASES = [...FAULTS, ...CHECK, ...SINGLE_TRACK, ...ROUTES, ...CROSSINGS, ...ETCS, ...ASVC];
