# Line 126, Rakovník – Louny předměstí, as it was worked in 2008 (D2).
#
# Published, in a thesis on D3 control of this line: the kilometres of stations, halts and level crossings,
# speeds, track numbers and useful lengths, block systems, and each station's staff and crossing interval.
# The speeds are those of 2008; the timetable of 2026 runs faster.
# Codes are from Správa železnic's list SR70, and crossing numbers from its list of 2015.
#
# The track plans are not to hand, so `inferred` marks what is ours: where switches, signals and platforms
# lie, set out around each station's kilometre. Signal names, and the numbers of inner switches, are ours too.
# Handling tracks and sidings are left out. Rakovník (7 running tracks) and Louny předměstí (4, with no exit
# signals) are cut down to the two tracks that this line's trains use.
format: zhlavi-topology/1
name: Rakovník – Louny předměstí (2008, D2)

stations:
  - {id: RAK, name: Rakovník, code: "76094"}
  - {id: CHR, name: Chrášťany, code: "55068", equipment: {static_min: 2.3, dispatchers: 4.5, pointsmen: 2.1}}
  - {id: HOR, name: Hořesedly, code: "55058", kind: halt}
  - {id: SVO, name: Svojetín, code: "55048", equipment: {static_min: 1.4, dispatchers: 4.5, pointsmen: 1.7}}
  - {id: KOU, name: Kounov, code: "55038", kind: halt}
  - {id: MUT, name: Mutějovice, code: "55028", equipment: {static_min: 2.25, dispatchers: 4.5, pointsmen: 2.1}}
  - {id: DOM, name: Domoušice, code: "55019", equipment: {static_min: 2.8, dispatchers: 4.5, pointsmen: 2.2}}
  - {id: SOL, name: Solopysky, code: "54999", kind: halt}
  - {id: KON, name: Konětopy, code: "55009", kind: halt}
  - {id: HRI, name: Hřivice, code: "54969", simultaneous_entries: false, equipment: {static_min: 3.55, dynamic: {braking_distance_m: 700, throat_m: 314, stop_m: 166, speed_kmh: 40}, dispatchers: 4.5, pointsmen: 4.3}}
  - {id: TOU, name: Touchovice u Loun, code: "54939", kind: halt}
  - {id: OPO, name: Opočno u Loun, code: "54989", kind: halt}
  - {id: JIM, name: Jimlín, code: "54979", kind: halt}
  - {id: LOP, name: Louny předměstí, code: "54619"}

tracks:
  - {id: south-RAK, from: south, to: RAK.1, from_km: -1.500, to_km: -0.305, speed_kmh: 50, kind: line, number: "1", block: telephone, inferred: [all]}
  - {id: RAK.T1, from: RAK.1, to: RAK.2, from_km: -0.305, to_km: 0.305, speed_kmh: 50, kind: running, station: RAK, number: "1", useful_length_m: 500, inferred: [from_km, to_km, useful_length_m]}
  - {id: RAK.T2, from: RAK.1, to: RAK.2, from_km: -0.305, to_km: 0.305, speed_kmh: 40, kind: running, station: RAK, number: "2", useful_length_m: 500, inferred: [from_km, to_km, useful_length_m]}
  - {id: RAK-CHR, from: RAK.2, to: CHR.1, from_km: 0.305, to_km: 8.403, speed_kmh: 50, kind: line, number: "1", block: telephone, inferred: [from_km, to_km]}
  - {id: CHR.Cs, from: CHR.1, to: CHR.2, from_km: 8.403, to_km: 8.443, speed_kmh: 40, kind: connecting, station: CHR, inferred: [all]}
  - {id: CHR.Cn, from: CHR.5, to: CHR.6, from_km: 8.971, to_km: 9.011, speed_kmh: 40, kind: connecting, station: CHR, inferred: [all]}
  - {id: CHR.T1, from: CHR.2, to: CHR.5, from_km: 8.443, to_km: 8.971, speed_kmh: 40, kind: running, station: CHR, number: "1", useful_length_m: 418, inferred: [from_km, to_km]}
  - {id: CHR.T2, from: CHR.1, to: CHR.6, from_km: 8.403, to_km: 9.011, speed_kmh: 40, kind: running, station: CHR, number: "2", useful_length_m: 465, inferred: [from_km, to_km]}
  - {id: CHR.T3, from: CHR.2, to: CHR.5, from_km: 8.443, to_km: 8.971, speed_kmh: 40, kind: running, station: CHR, number: "3", useful_length_m: 418, inferred: [from_km, to_km]}
  - {id: CHR-SVO, from: CHR.6, to: SVO.4, from_km: 9.011, to_km: 15.509, speed_kmh: 50, kind: line, number: "1", block: telephone, inferred: [from_km, to_km]}
  - {id: SVO.T1, from: SVO.4, to: SVO.1, from_km: 15.509, to_km: 16.070, speed_kmh: 40, kind: running, station: SVO, number: "1", useful_length_m: 451, inferred: [from_km, to_km]}
  - {id: SVO.T2, from: SVO.4, to: SVO.1, from_km: 15.509, to_km: 16.070, speed_kmh: 40, kind: running, station: SVO, number: "2", useful_length_m: 436, inferred: [from_km, to_km]}
  - {id: SVO-MUT, from: SVO.1, to: MUT.7, from_km: 16.070, to_km: 22.201, speed_kmh: 50, kind: line, number: "1", block: automatic_post, inferred: [from_km, to_km]}
  - {id: MUT.Cs, from: MUT.7, to: MUT.6, from_km: 22.201, to_km: 22.241, speed_kmh: 50, kind: connecting, station: MUT, inferred: [all]}
  - {id: MUT.Cn, from: MUT.2, to: MUT.1, from_km: 22.759, to_km: 22.799, speed_kmh: 50, kind: connecting, station: MUT, inferred: [all]}
  - {id: MUT.T1, from: MUT.6, to: MUT.2, from_km: 22.241, to_km: 22.759, speed_kmh: 50, kind: running, station: MUT, number: "1", useful_length_m: 409, inferred: [from_km, to_km]}
  - {id: MUT.T2, from: MUT.7, to: MUT.1, from_km: 22.201, to_km: 22.799, speed_kmh: 40, kind: running, station: MUT, number: "2", useful_length_m: 427, inferred: [from_km, to_km]}
  - {id: MUT.T3, from: MUT.6, to: MUT.2, from_km: 22.241, to_km: 22.759, speed_kmh: 40, kind: running, station: MUT, number: "3", useful_length_m: 360, inferred: [from_km, to_km]}
  - {id: MUT-DOM, from: MUT.1, to: DOM.4, from_km: 22.799, to_km: 26.374, speed_kmh: 50, kind: line, number: "1", block: telephone, inferred: [from_km, to_km]}
  - {id: DOM.T1, from: DOM.4, to: DOM.1, from_km: 26.374, to_km: 26.936, speed_kmh: 50, kind: running, station: DOM, number: "1", useful_length_m: 452, inferred: [from_km, to_km]}
  - {id: DOM.T3, from: DOM.4, to: DOM.1, from_km: 26.374, to_km: 26.936, speed_kmh: 40, kind: running, station: DOM, number: "3", useful_length_m: 440, inferred: [from_km, to_km]}
  - {id: DOM-HRI, from: DOM.1, to: HRI.6, from_km: 26.936, to_km: 36.105, speed_kmh: 50, kind: line, number: "1", block: telephone, inferred: [from_km, to_km]}
  - {id: HRI.Cs, from: HRI.6, to: HRI.5, from_km: 36.105, to_km: 36.145, speed_kmh: 40, kind: connecting, station: HRI, inferred: [all]}
  - {id: HRI.Cn, from: HRI.2, to: HRI.1, from_km: 36.723, to_km: 36.763, speed_kmh: 40, kind: connecting, station: HRI, inferred: [all]}
  - {id: HRI.T1, from: HRI.5, to: HRI.2, from_km: 36.145, to_km: 36.723, speed_kmh: 40, kind: running, station: HRI, number: "1", useful_length_m: 468, inferred: [from_km, to_km]}
  - {id: HRI.T2, from: HRI.5, to: HRI.2, from_km: 36.145, to_km: 36.723, speed_kmh: 40, kind: running, station: HRI, number: "2", useful_length_m: 468, inferred: [from_km, to_km]}
  - {id: HRI.T3, from: HRI.6, to: HRI.1, from_km: 36.105, to_km: 36.763, speed_kmh: 40, kind: running, station: HRI, number: "3", useful_length_m: 534, inferred: [from_km, to_km]}
  - {id: HRI-LOP, from: HRI.1, to: LOP.1, from_km: 36.763, to_km: 43.925, speed_kmh: 70, kind: line, number: "1", block: telephone, inferred: [from_km, to_km]}
  - {id: LOP.T1, from: LOP.1, to: LOP.2, from_km: 43.925, to_km: 44.435, speed_kmh: 40, kind: running, station: LOP, number: "1", useful_length_m: 400, inferred: [from_km, to_km, useful_length_m]}
  - {id: LOP.T2, from: LOP.1, to: LOP.2, from_km: 43.925, to_km: 44.435, speed_kmh: 40, kind: running, station: LOP, number: "2", useful_length_m: 400, inferred: [from_km, to_km, useful_length_m]}
  - {id: LOP-north, from: LOP.2, to: north, from_km: 44.435, to_km: 45.600, speed_kmh: 50, kind: line, number: "1", block: telephone, inferred: [all]}

switches:
  - {id: RAK.1, toe: south-RAK, straight: RAK.T1, diverging: RAK.T2, station: RAK, inferred: [straight, diverging, fouling_m]}
  - {id: RAK.2, toe: RAK-CHR, straight: RAK.T1, diverging: RAK.T2, station: RAK, inferred: [straight, diverging, fouling_m]}
  - {id: CHR.1, toe: RAK-CHR, straight: CHR.Cs, diverging: CHR.T2, station: CHR, inferred: [straight, diverging, fouling_m]}
  - {id: CHR.2, toe: CHR.Cs, straight: CHR.T1, diverging: CHR.T3, station: CHR, inferred: [straight, diverging, fouling_m]}
  - {id: CHR.5, toe: CHR.Cn, straight: CHR.T1, diverging: CHR.T3, station: CHR, inferred: [straight, diverging, fouling_m]}
  - {id: CHR.6, toe: CHR-SVO, straight: CHR.Cn, diverging: CHR.T2, station: CHR, inferred: [straight, diverging, fouling_m]}
  - {id: SVO.4, toe: CHR-SVO, straight: SVO.T1, diverging: SVO.T2, station: SVO, inferred: [straight, diverging, fouling_m]}
  - {id: SVO.1, toe: SVO-MUT, straight: SVO.T1, diverging: SVO.T2, station: SVO, inferred: [straight, diverging, fouling_m]}
  - {id: MUT.7, toe: SVO-MUT, straight: MUT.Cs, diverging: MUT.T2, station: MUT, inferred: [straight, diverging, fouling_m]}
  - {id: MUT.6, toe: MUT.Cs, straight: MUT.T1, diverging: MUT.T3, station: MUT, inferred: [straight, diverging, fouling_m]}
  - {id: MUT.2, toe: MUT.Cn, straight: MUT.T1, diverging: MUT.T3, station: MUT, inferred: [straight, diverging, fouling_m]}
  - {id: MUT.1, toe: MUT-DOM, straight: MUT.Cn, diverging: MUT.T2, station: MUT, inferred: [straight, diverging, fouling_m]}
  - {id: DOM.4, toe: MUT-DOM, straight: DOM.T1, diverging: DOM.T3, station: DOM, inferred: [straight, diverging, fouling_m]}
  - {id: DOM.1, toe: DOM-HRI, straight: DOM.T1, diverging: DOM.T3, station: DOM, inferred: [straight, diverging, fouling_m]}
  - {id: HRI.6, toe: DOM-HRI, straight: HRI.Cs, diverging: HRI.T3, station: HRI, inferred: [straight, diverging, fouling_m]}
  - {id: HRI.5, toe: HRI.Cs, straight: HRI.T1, diverging: HRI.T2, station: HRI, inferred: [straight, diverging, fouling_m]}
  - {id: HRI.2, toe: HRI.Cn, straight: HRI.T1, diverging: HRI.T2, station: HRI, inferred: [straight, diverging, fouling_m]}
  - {id: HRI.1, toe: HRI-LOP, straight: HRI.Cn, diverging: HRI.T3, station: HRI, inferred: [straight, diverging, fouling_m]}
  - {id: LOP.1, toe: HRI-LOP, straight: LOP.T1, diverging: LOP.T2, station: LOP, inferred: [straight, diverging, fouling_m]}
  - {id: LOP.2, toe: LOP-north, straight: LOP.T1, diverging: LOP.T2, station: LOP, inferred: [straight, diverging, fouling_m]}

ends:
  - {id: south, towards: ["75964", "78165", "76184"], note: for all of Rakovník's other lines}
  - {id: north, towards: ["54611", "54615", "54609", "54639", "54599"]}

signals:
  - {id: RAK.PrL, track: south-RAK, km: -0.905, direction: forward, kind: distant, station: RAK, inferred: [km]}
  - {id: RAK.L, track: south-RAK, km: -0.505, direction: forward, kind: entry, station: RAK, inferred: [km]}
  - {id: RAK.L1, track: RAK.T1, km: 0.250, direction: forward, kind: exit, station: RAK, inferred: [km]}
  - {id: RAK.L2, track: RAK.T2, km: 0.250, direction: forward, kind: exit, station: RAK, inferred: [km]}
  - {id: RAK.PrS, track: RAK-CHR, km: 1.700, direction: backward, kind: distant, station: RAK, inferred: [km]}
  - {id: RAK.S, name: CHS, track: RAK-CHR, km: 1.300, direction: backward, kind: entry, station: RAK, inferred: [km]}
  - {id: RAK.S1, track: RAK.T1, km: -0.250, direction: backward, kind: exit, station: RAK, inferred: [km]}
  - {id: RAK.S2, track: RAK.T2, km: -0.250, direction: backward, kind: exit, station: RAK, inferred: [km]}
  - {id: CHR.PrL, track: RAK-CHR, km: 7.803, direction: forward, kind: distant, station: CHR, inferred: [km]}
  - {id: CHR.L, track: RAK-CHR, km: 8.203, direction: forward, kind: entry, station: CHR, inferred: [km]}
  - {id: CHR.L1, track: CHR.T1, km: 8.916, direction: forward, kind: exit, station: CHR, inferred: [km]}
  - {id: CHR.L2, track: CHR.T2, km: 8.940, direction: forward, kind: exit, station: CHR, inferred: [km]}
  - {id: CHR.L3, track: CHR.T3, km: 8.916, direction: forward, kind: exit, station: CHR, inferred: [km]}
  - {id: CHR.PrS, track: CHR-SVO, km: 9.611, direction: backward, kind: distant, station: CHR, inferred: [km]}
  - {id: CHR.S, track: CHR-SVO, km: 9.211, direction: backward, kind: entry, station: CHR, inferred: [km]}
  - {id: CHR.S1, track: CHR.T1, km: 8.498, direction: backward, kind: exit, station: CHR, inferred: [km]}
  - {id: CHR.S2, track: CHR.T2, km: 8.475, direction: backward, kind: exit, station: CHR, inferred: [km]}
  - {id: CHR.S3, track: CHR.T3, km: 8.498, direction: backward, kind: exit, station: CHR, inferred: [km]}
  - {id: SVO.PrL, track: CHR-SVO, km: 14.909, direction: forward, kind: distant, station: SVO, inferred: [km]}
  - {id: SVO.L, track: CHR-SVO, km: 15.309, direction: forward, kind: entry, station: SVO, inferred: [km]}
  - {id: SVO.L1, track: SVO.T1, km: 16.016, direction: forward, kind: exit, station: SVO, inferred: [km]}
  - {id: SVO.L2, track: SVO.T2, km: 16.008, direction: forward, kind: exit, station: SVO, inferred: [km]}
  - {id: SVO.PrS, track: SVO-MUT, km: 16.670, direction: backward, kind: distant, station: SVO, inferred: [km]}
  - {id: SVO.S, track: SVO-MUT, km: 16.270, direction: backward, kind: entry, station: SVO, inferred: [km]}
  - {id: SVO.S1, track: SVO.T1, km: 15.565, direction: backward, kind: exit, station: SVO, inferred: [km]}
  - {id: SVO.S2, track: SVO.T2, km: 15.572, direction: backward, kind: exit, station: SVO, inferred: [km]}
  - {id: MUT.PrL, track: SVO-MUT, km: 21.500, direction: forward, kind: distant, station: MUT, inferred: [km]}
  - {id: MUT.L, track: SVO-MUT, km: 21.900, direction: forward, kind: entry, station: MUT, inferred: [km]}
  - {id: MUT.L1, track: MUT.T1, km: 22.705, direction: forward, kind: exit, station: MUT, inferred: [km]}
  - {id: MUT.L2, track: MUT.T2, km: 22.714, direction: forward, kind: exit, station: MUT, inferred: [km]}
  - {id: MUT.L3, track: MUT.T3, km: 22.680, direction: forward, kind: exit, station: MUT, inferred: [km]}
  - {id: MUT.PrS, track: MUT-DOM, km: 23.399, direction: backward, kind: distant, station: MUT, inferred: [km]}
  - {id: MUT.S, track: MUT-DOM, km: 22.999, direction: backward, kind: entry, station: MUT, inferred: [km]}
  - {id: MUT.S1, track: MUT.T1, km: 22.296, direction: backward, kind: exit, station: MUT, inferred: [km]}
  - {id: MUT.S2, track: MUT.T2, km: 22.287, direction: backward, kind: exit, station: MUT, inferred: [km]}
  - {id: MUT.S3, track: MUT.T3, km: 22.320, direction: backward, kind: exit, station: MUT, inferred: [km]}
  - {id: DOM.PrL, track: MUT-DOM, km: 25.774, direction: forward, kind: distant, station: DOM, inferred: [km]}
  - {id: DOM.L, track: MUT-DOM, km: 26.174, direction: forward, kind: entry, station: DOM, inferred: [km]}
  - {id: DOM.L1, track: DOM.T1, km: 26.881, direction: forward, kind: exit, station: DOM, inferred: [km]}
  - {id: DOM.L3, track: DOM.T3, km: 26.875, direction: forward, kind: exit, station: DOM, inferred: [km]}
  - {id: DOM.PrS, track: DOM-HRI, km: 27.840, direction: backward, kind: distant, station: DOM, inferred: [km]}
  - {id: DOM.S, track: DOM-HRI, km: 27.440, direction: backward, kind: entry, station: DOM, inferred: [km]}
  - {id: DOM.S1, track: DOM.T1, km: 26.429, direction: backward, kind: exit, station: DOM, inferred: [km]}
  - {id: DOM.S3, track: DOM.T3, km: 26.435, direction: backward, kind: exit, station: DOM, inferred: [km]}
  - {id: HRI.PrL, track: DOM-HRI, km: 35.505, direction: forward, kind: distant, station: HRI, inferred: [km]}
  - {id: HRI.L, track: DOM-HRI, km: 35.905, direction: forward, kind: entry, station: HRI, inferred: [km]}
  - {id: HRI.L1, track: HRI.T1, km: 36.668, direction: forward, kind: exit, station: HRI, group: HRI.L1-3, inferred: [km]}
  - {id: HRI.L2, track: HRI.T2, km: 36.668, direction: forward, kind: exit, station: HRI, group: HRI.L1-3, inferred: [km]}
  - {id: HRI.L3, track: HRI.T3, km: 36.701, direction: forward, kind: exit, station: HRI, group: HRI.L1-3, inferred: [km]}
  - {id: HRI.PrS, track: HRI-LOP, km: 37.600, direction: backward, kind: distant, station: HRI, inferred: [km]}
  - {id: HRI.S, track: HRI-LOP, km: 36.900, direction: backward, kind: entry, station: HRI, inferred: [km]}
  - {id: HRI.S1, track: HRI.T1, km: 36.200, direction: backward, kind: exit, station: HRI, group: HRI.S1-3, inferred: [km]}
  - {id: HRI.S2, track: HRI.T2, km: 36.200, direction: backward, kind: exit, station: HRI, group: HRI.S1-3, inferred: [km]}
  - {id: HRI.S3, track: HRI.T3, km: 36.167, direction: backward, kind: exit, station: HRI, group: HRI.S1-3, inferred: [km]}
  - {id: LOP.PrL, track: HRI-LOP, km: 43.025, direction: forward, kind: distant, station: LOP, inferred: [km]}
  - {id: LOP.L, track: HRI-LOP, km: 43.725, direction: forward, kind: entry, station: LOP, inferred: [km]}
  - {id: LOP.L1, track: LOP.T1, km: 44.380, direction: forward, kind: exit, station: LOP, inferred: [all]}
  - {id: LOP.L2, track: LOP.T2, km: 44.380, direction: forward, kind: exit, station: LOP, inferred: [all]}
  - {id: LOP.PrS, track: LOP-north, km: 45.035, direction: backward, kind: distant, station: LOP, inferred: [km]}
  - {id: LOP.S, track: LOP-north, km: 44.635, direction: backward, kind: entry, station: LOP, inferred: [km]}
  - {id: LOP.S1, track: LOP.T1, km: 43.980, direction: backward, kind: exit, station: LOP, inferred: [all]}
  - {id: LOP.S2, track: LOP.T2, km: 43.980, direction: backward, kind: exit, station: LOP, inferred: [all]}

stops:
  - {id: RAK.1f, station: RAK, track: RAK.T1, km: 0.030, direction: forward, inferred: [km]}
  - {id: RAK.1b, station: RAK, track: RAK.T1, km: -0.030, direction: backward, inferred: [km]}
  - {id: RAK.2f, station: RAK, track: RAK.T2, km: 0.030, direction: forward, inferred: [km]}
  - {id: RAK.2b, station: RAK, track: RAK.T2, km: -0.030, direction: backward, inferred: [km]}
  - {id: CHR.1f, station: CHR, track: CHR.T1, km: 8.737, direction: forward, inferred: [km]}
  - {id: CHR.1b, station: CHR, track: CHR.T1, km: 8.677, direction: backward, inferred: [km]}
  - {id: CHR.2f, station: CHR, track: CHR.T2, km: 8.737, direction: forward, inferred: [km]}
  - {id: CHR.2b, station: CHR, track: CHR.T2, km: 8.677, direction: backward, inferred: [km]}
  - {id: SVO.1f, station: SVO, track: SVO.T1, km: 15.820, direction: forward, inferred: [km]}
  - {id: SVO.1b, station: SVO, track: SVO.T1, km: 15.760, direction: backward, inferred: [km]}
  - {id: SVO.2f, station: SVO, track: SVO.T2, km: 15.820, direction: forward, inferred: [km]}
  - {id: SVO.2b, station: SVO, track: SVO.T2, km: 15.760, direction: backward, inferred: [km]}
  - {id: MUT.1f, station: MUT, track: MUT.T1, km: 22.530, direction: forward, inferred: [km]}
  - {id: MUT.1b, station: MUT, track: MUT.T1, km: 22.470, direction: backward, inferred: [km]}
  - {id: MUT.2f, station: MUT, track: MUT.T2, km: 22.530, direction: forward, inferred: [km]}
  - {id: MUT.2b, station: MUT, track: MUT.T2, km: 22.470, direction: backward, inferred: [km]}
  - {id: DOM.1f, station: DOM, track: DOM.T1, km: 26.685, direction: forward, inferred: [km]}
  - {id: DOM.1b, station: DOM, track: DOM.T1, km: 26.625, direction: backward, inferred: [km]}
  - {id: DOM.3f, station: DOM, track: DOM.T3, km: 26.685, direction: forward, inferred: [km]}
  - {id: DOM.3b, station: DOM, track: DOM.T3, km: 26.625, direction: backward, inferred: [km]}
  - {id: HRI.1f, station: HRI, track: HRI.T1, km: 36.464, direction: forward, inferred: [km]}
  - {id: HRI.1b, station: HRI, track: HRI.T1, km: 36.404, direction: backward, inferred: [km]}
  - {id: HRI.3f, station: HRI, track: HRI.T3, km: 36.464, direction: forward, inferred: [km]}
  - {id: HRI.3b, station: HRI, track: HRI.T3, km: 36.404, direction: backward, inferred: [km]}
  - {id: LOP.1f, station: LOP, track: LOP.T1, km: 44.210, direction: forward, inferred: [km]}
  - {id: LOP.1b, station: LOP, track: LOP.T1, km: 44.150, direction: backward, inferred: [km]}
  - {id: LOP.2f, station: LOP, track: LOP.T2, km: 44.210, direction: forward, inferred: [km]}
  - {id: LOP.2b, station: LOP, track: LOP.T2, km: 44.150, direction: backward, inferred: [km]}
  - {id: HORf, station: HOR, track: CHR-SVO, km: 12.098, direction: forward, inferred: [km]}
  - {id: HORb, station: HOR, track: CHR-SVO, km: 12.068, direction: backward, inferred: [km]}
  - {id: KOUf, station: KOU, track: SVO-MUT, km: 19.505, direction: forward, inferred: [km]}
  - {id: KOUb, station: KOU, track: SVO-MUT, km: 19.475, direction: backward, inferred: [km]}
  - {id: SOLf, station: SOL, track: DOM-HRI, km: 31.561, direction: forward, inferred: [km]}
  - {id: SOLb, station: SOL, track: DOM-HRI, km: 31.531, direction: backward, inferred: [km]}
  - {id: KONf, station: KON, track: DOM-HRI, km: 34.392, direction: forward, inferred: [km]}
  - {id: KONb, station: KON, track: DOM-HRI, km: 34.362, direction: backward, inferred: [km]}
  - {id: TOUf, station: TOU, track: HRI-LOP, km: 38.376, direction: forward, inferred: [km]}
  - {id: TOUb, station: TOU, track: HRI-LOP, km: 38.346, direction: backward, inferred: [km]}
  - {id: OPOf, station: OPO, track: HRI-LOP, km: 39.777, direction: forward, inferred: [km]}
  - {id: OPOb, station: OPO, track: HRI-LOP, km: 39.747, direction: backward, inferred: [km]}
  - {id: JIMf, station: JIM, track: HRI-LOP, km: 41.842, direction: forward, inferred: [km]}
  - {id: JIMb, station: JIM, track: HRI-LOP, km: 41.812, direction: backward, inferred: [km]}

platforms:
  - {id: RAK.1, station: RAK, track: RAK.T1, from_km: -0.040, to_km: 0.040, inferred: [from_km, to_km]}
  - {id: RAK.2, station: RAK, track: RAK.T2, from_km: -0.040, to_km: 0.040, inferred: [from_km, to_km]}
  - {id: CHR.1, station: CHR, track: CHR.T1, from_km: 8.667, to_km: 8.747, inferred: [from_km, to_km]}
  - {id: CHR.2, station: CHR, track: CHR.T2, from_km: 8.667, to_km: 8.747, inferred: [from_km, to_km]}
  - {id: SVO.1, station: SVO, track: SVO.T1, from_km: 15.750, to_km: 15.830, inferred: [from_km, to_km]}
  - {id: SVO.2, station: SVO, track: SVO.T2, from_km: 15.750, to_km: 15.830, inferred: [from_km, to_km]}
  - {id: MUT.1, station: MUT, track: MUT.T1, from_km: 22.460, to_km: 22.540, inferred: [from_km, to_km]}
  - {id: MUT.2, station: MUT, track: MUT.T2, from_km: 22.460, to_km: 22.540, inferred: [from_km, to_km]}
  - {id: DOM.1, station: DOM, track: DOM.T1, from_km: 26.615, to_km: 26.695, inferred: [from_km, to_km]}
  - {id: DOM.3, station: DOM, track: DOM.T3, from_km: 26.615, to_km: 26.695, inferred: [from_km, to_km]}
  - {id: HRI.1, station: HRI, track: HRI.T1, from_km: 36.394, to_km: 36.474, inferred: [from_km, to_km]}
  - {id: HRI.3, station: HRI, track: HRI.T3, from_km: 36.394, to_km: 36.474, inferred: [from_km, to_km]}
  - {id: LOP.1, station: LOP, track: LOP.T1, from_km: 44.140, to_km: 44.220, inferred: [from_km, to_km]}
  - {id: LOP.2, station: LOP, track: LOP.T2, from_km: 44.140, to_km: 44.220, inferred: [from_km, to_km]}
  - {id: HOR, station: HOR, track: CHR-SVO, from_km: 12.058, to_km: 12.108, inferred: [from_km, to_km]}
  - {id: KOU, station: KOU, track: SVO-MUT, from_km: 19.465, to_km: 19.515, inferred: [from_km, to_km]}
  - {id: SOL, station: SOL, track: DOM-HRI, from_km: 31.521, to_km: 31.571, inferred: [from_km, to_km]}
  - {id: KON, station: KON, track: DOM-HRI, from_km: 34.352, to_km: 34.402, inferred: [from_km, to_km]}
  - {id: TOU, station: TOU, track: HRI-LOP, from_km: 38.336, to_km: 38.386, inferred: [from_km, to_km]}
  - {id: OPO, station: OPO, track: HRI-LOP, from_km: 39.737, to_km: 39.787, inferred: [from_km, to_km]}
  - {id: JIM, station: JIM, track: HRI-LOP, from_km: 41.802, to_km: 41.852, inferred: [from_km, to_km]}

speed_limits:
  - {track: RAK-CHR, from_km: 8.203, to_km: 8.403, speed_kmh: 40, inferred: [from_km, to_km]}
  - {track: CHR-SVO, from_km: 9.011, to_km: 9.211, speed_kmh: 40, inferred: [from_km, to_km]}
  - {track: CHR-SVO, from_km: 15.309, to_km: 15.509, speed_kmh: 40, inferred: [from_km, to_km]}
  - {track: SVO-MUT, from_km: 16.070, to_km: 16.270, speed_kmh: 40, inferred: [from_km, to_km]}
  - {track: DOM-HRI, from_km: 35.905, to_km: 36.105, speed_kmh: 40, inferred: [from_km, to_km]}
  - {track: HRI-LOP, from_km: 36.763, to_km: 36.900, speed_kmh: 40, inferred: [from_km, to_km]}
  - {track: HRI-LOP, from_km: 43.725, to_km: 43.925, speed_kmh: 40, inferred: [from_km, to_km]}
  - {track: LOP-north, from_km: 44.435, to_km: 44.635, speed_kmh: 40, inferred: [from_km, to_km]}

level_crossings:
  - {id: km0.796, positions: [{track: RAK-CHR, km: 0.796}], barriers: none, supervised_from: RAK, station: RAK, inferred: [barriers]}
  - {id: P2330, positions: [{track: RAK-CHR, km: 1.181}], barriers: none, supervised_from: RAK, station: RAK}
  - {id: P2331, positions: [{track: RAK-CHR, km: 3.900}], barriers: none, supervised_from: RAK}
  - {id: P2332, positions: [{track: RAK-CHR, km: 7.204}], barriers: none, supervised_from: CHR}
  - {id: P2335, positions: [{track: CHR-SVO, km: 11.948}], barriers: half, supervised_from: SVO, inferred: [barriers]}
  - {id: P2336, positions: [{track: CHR-SVO, km: 13.182}], barriers: none, supervised_from: SVO}
  - {id: P2337, positions: [{track: CHR-SVO, km: 15.095}], barriers: none, supervised_from: SVO}
  - {id: P2339, positions: [{track: SVO-MUT, km: 16.916}], barriers: none, supervised_from: SVO}
  - {id: P2340, positions: [{track: SVO-MUT, km: 18.078}], barriers: none, supervised_from: SVO, equipment: vud}
  - {id: P2341, positions: [{track: SVO-MUT, km: 19.139}], barriers: none, supervised_from: SVO}
  - {id: P2342, positions: [{track: SVO-MUT, km: 19.474}], barriers: none, supervised_from: SVO}
  - {id: P2343, positions: [{track: SVO-MUT, km: 21.959}], barriers: none, supervised_from: MUT, station: MUT}
  - {id: P2344, positions: [{track: SVO-MUT, km: 22.166}], barriers: none, supervised_from: MUT, station: MUT}
  - {id: P2346, positions: [{track: MUT-DOM, km: 25.124}], barriers: none, supervised_from: DOM}
  - {id: P2347, positions: [{track: DOM-HRI, km: 27.004}], barriers: none, supervised_from: DOM, station: DOM}
  - {id: P2348, positions: [{track: DOM-HRI, km: 27.379}], barriers: none, supervised_from: DOM, station: DOM}
  - {id: P2349, positions: [{track: DOM-HRI, km: 30.210}], barriers: none, supervised_from: DOM, equipment: vud}
  - {id: P2350, positions: [{track: DOM-HRI, km: 31.890}], barriers: none, supervised_from: DOM}
  - {id: P2351, positions: [{track: DOM-HRI, km: 34.357}], barriers: none, supervised_from: DOM, equipment: vud}
  - {id: P2352, positions: [{track: HRI-LOP, km: 36.927}], barriers: full, supervised_from: HRI, equipment: mechanical}
  - {id: P2354, positions: [{track: HRI-LOP, km: 39.742}], barriers: none, supervised_from: HRI}
  - {id: P2355, positions: [{track: HRI-LOP, km: 41.160}], barriers: none, supervised_from: LOP}
  - {id: P2356, positions: [{track: HRI-LOP, km: 41.485}], barriers: none, supervised_from: LOP}
  - {id: P2357, positions: [{track: HRI-LOP, km: 41.897}], barriers: none, supervised_from: LOP}
  - {id: P2358, positions: [{track: HRI-LOP, km: 42.438}], barriers: none, supervised_from: LOP}
