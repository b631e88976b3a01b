# Line 183, Klatovy – Železná Ruda-Alžbětín, a single track with automatic route setting (ASVC).
#
# Published: the codes and kilometres of stations and halts, of the block post Bezděkov, of Špičák's signals S
# and L1a and of Janovice's switch 8 (Správa železnic's list SR70); the crossings' numbers and kilometres (its
# list of 2015); the numbers of the tracks that passenger trains use (its CZPTT timetable for 2026); and, in an
# article on ASVC, that Špičák's entry signal stands over 2 km from the station. We put it at km 9.800.
#
# The rest is assumed, and `inferred` marks it: all speeds, the crossings' equipment and times, and where
# switches, signals and stops lie. One pattern serves: outer switches 250 m from the station's kilometre,
# entry signals 300 m further out, distant signals 700 m before them. Public roads get warning lights with an
# approach time of 35 s, field and forest tracks get crosses alone, and a crossing in a throat delays its
# signals by 20 s. Tracks that no passenger train uses are left out, and so are the gradients.
format: zhlavi-topology/1
name: Klatovy – Železná Ruda-Alžbětín

stations:
  - {id: ZRA, name: Železná Ruda-Alžbětín, code: "77025"}
  - {id: ZRC, name: Železná Ruda centrum, code: "77035", kind: halt}
  - {id: ZRM, name: Železná Ruda město, code: "77015", kind: halt}
  - {id: SPI, name: Špičák, code: "77005", remote_controlled: true}
  - {id: BRC, name: Hojsova Stráž-Brčálník, code: "76995", kind: halt}
  - {id: HAM, name: Hamry-Hojsova Stráž, code: "76985", remote_controlled: true}
  - {id: ZEL, name: Zelená Lhota, code: "76975", remote_controlled: true}
  - {id: DES, name: Dešenice, code: "76965", kind: halt}
  - {id: NYR, name: Nýrsko, code: "76955", remote_controlled: true}
  - {id: PET, name: Petrovice nad Úhlavou, code: "76945", kind: halt}
  - {id: JAN, name: Janovice nad Úhlavou, code: "73765", remote_controlled: true}
  - {id: BEZ, name: Bezděkov u Klatov, code: "73755", kind: halt}
  - {id: KLA, name: Klatovy, code: "73745"}

tracks:
  - {id: ZRA.T4, from: ZRA.E4, to: ZRA.1, from_km: -0.130, to_km: 0.320, speed_kmh: 50, kind: running, station: ZRA, number: "4", inferred: [from_km, to_km, speed_kmh]}
  - {id: ZRA.T5, from: ZRA.E5, to: ZRA.2, from_km: -0.130, to_km: 0.280, speed_kmh: 50, kind: running, station: ZRA, number: "5", inferred: [from_km, to_km, speed_kmh]}
  - {id: ZRA.T7, from: ZRA.E7, to: ZRA.2, from_km: -0.130, to_km: 0.280, speed_kmh: 50, kind: running, station: ZRA, number: "7", inferred: [from_km, to_km, speed_kmh]}
  - {id: ZRA.C, from: ZRA.2, to: ZRA.1, from_km: 0.280, to_km: 0.320, speed_kmh: 50, kind: connecting, station: ZRA, inferred: [all]}
  - {id: ZRA-SPI, from: ZRA.1, to: SPI.1, from_km: 0.320, to_km: 7.271, speed_kmh: 70, kind: line, block: automatic_post, inferred: [from_km, to_km, speed_kmh, block]}
  - {id: SPI.T1, from: SPI.1, to: SPI.2, from_km: 7.271, to_km: 7.771, speed_kmh: 75, kind: running, station: SPI, number: "1", inferred: [from_km, to_km, speed_kmh]}
  - {id: SPI.T3, from: SPI.1, to: SPI.2, from_km: 7.271, to_km: 7.771, speed_kmh: 50, kind: running, station: SPI, number: "3", inferred: [from_km, to_km, speed_kmh]}
  - {id: SPI-HAM, from: SPI.2, to: HAM.1, from_km: 7.771, to_km: 15.721, speed_kmh: 75, kind: line, block: automatic_post, inferred: [from_km, to_km, speed_kmh, block]}
  - {id: HAM.T1, from: HAM.1, to: HAM.2, from_km: 15.721, to_km: 16.221, speed_kmh: 75, kind: running, station: HAM, number: "1", inferred: [from_km, to_km, speed_kmh]}
  - {id: HAM.T3, from: HAM.1, to: HAM.2, from_km: 15.721, to_km: 16.221, speed_kmh: 50, kind: running, station: HAM, number: "3", inferred: [from_km, to_km, speed_kmh]}
  - {id: HAM-ZEL, from: HAM.2, to: ZEL.1, from_km: 16.221, to_km: 23.072, speed_kmh: 75, kind: line, block: automatic_post, inferred: [from_km, to_km, speed_kmh, block]}
  - {id: ZEL.T1, from: ZEL.1, to: ZEL.2, from_km: 23.072, to_km: 23.572, speed_kmh: 75, kind: running, station: ZEL, number: "1", inferred: [from_km, to_km, speed_kmh]}
  - {id: ZEL.T2, from: ZEL.1, to: ZEL.2, from_km: 23.072, to_km: 23.572, speed_kmh: 50, kind: running, station: ZEL, number: "2", inferred: [from_km, to_km, speed_kmh]}
  - {id: ZEL-NYR, from: ZEL.2, to: NYR.1, from_km: 23.572, to_km: 33.708, speed_kmh: 75, kind: line, block: automatic_post, inferred: [from_km, to_km, speed_kmh, block]}
  - {id: NYR.T1, from: NYR.1, to: NYR.2, from_km: 33.708, to_km: 34.208, speed_kmh: 90, kind: running, station: NYR, number: "1", inferred: [from_km, to_km, speed_kmh]}
  - {id: NYR.T2, from: NYR.1, to: NYR.2, from_km: 33.708, to_km: 34.208, speed_kmh: 50, kind: running, station: NYR, number: "2", inferred: [from_km, to_km, speed_kmh]}
  - {id: NYR-JAN, from: NYR.2, to: JAN.8, from_km: 34.208, to_km: 40.847, speed_kmh: 90, kind: line, block: automatic_post, inferred: [from_km, to_km, speed_kmh, block]}
  - {id: JAN.C, from: JAN.8, to: JAN.1, from_km: 40.847, to_km: 41.268, speed_kmh: 90, kind: connecting, station: JAN, inferred: [all]}
  - {id: POC-JAN, from: Pocinovice, to: JAN.8, from_km: 2.700, to_km: 0.677, speed_kmh: 60, kind: line, block: automatic_post, inferred: [all]}
  - {id: JAN.T1, from: JAN.1, to: JAN.2, from_km: 41.268, to_km: 41.768, speed_kmh: 90, kind: running, station: JAN, number: "1", inferred: [from_km, to_km, speed_kmh]}
  - {id: JAN.T3, from: JAN.1, to: JAN.2, from_km: 41.268, to_km: 41.768, speed_kmh: 50, kind: running, station: JAN, number: "3", inferred: [from_km, to_km, speed_kmh]}
  - {id: JAN-KLA, from: JAN.2, to: KLA.1, from_km: 41.768, to_km: 48.771, speed_kmh: 90, kind: line, block: automatic_post, inferred: [from_km, to_km, speed_kmh]}
  - {id: KLA.T5, from: KLA.1, to: KLA.8, from_km: 48.771, to_km: 49.591, speed_kmh: 50, kind: running, station: KLA, number: "5", inferred: [from_km, to_km, speed_kmh]}
  - {id: KLA.W1, from: KLA.1, to: KLA.2, from_km: 48.771, to_km: 48.811, speed_kmh: 90, kind: connecting, station: KLA, inferred: [all]}
  - {id: KLA.E1, from: KLA.7, to: KLA.8, from_km: 49.551, to_km: 49.591, speed_kmh: 90, kind: connecting, station: KLA, inferred: [all]}
  - {id: KLA.T3, from: KLA.2, to: KLA.7, from_km: 48.811, to_km: 49.551, speed_kmh: 50, kind: running, station: KLA, number: "3", inferred: [from_km, to_km, speed_kmh]}
  - {id: KLA.W2, from: KLA.2, to: KLA.3, from_km: 48.811, to_km: 48.851, speed_kmh: 90, kind: connecting, station: KLA, inferred: [all]}
  - {id: KLA.E2, from: KLA.6, to: KLA.7, from_km: 49.511, to_km: 49.551, speed_kmh: 90, kind: connecting, station: KLA, inferred: [all]}
  - {id: KLA.T4, from: KLA.3, to: KLA.6, from_km: 48.851, to_km: 49.511, speed_kmh: 50, kind: running, station: KLA, number: "4", inferred: [from_km, to_km, speed_kmh]}
  - {id: KLA.W3, from: KLA.3, to: KLA.4, from_km: 48.851, to_km: 48.891, speed_kmh: 90, kind: connecting, station: KLA, inferred: [all]}
  - {id: KLA.E3, from: KLA.5, to: KLA.6, from_km: 49.471, to_km: 49.511, speed_kmh: 90, kind: connecting, station: KLA, inferred: [all]}
  - {id: KLA.T2, from: KLA.4, to: KLA.5, from_km: 48.891, to_km: 49.471, speed_kmh: 50, kind: running, station: KLA, number: "2", inferred: [from_km, to_km, speed_kmh]}
  - {id: KLA.T1, from: KLA.4, to: KLA.5, from_km: 48.891, to_km: 49.471, speed_kmh: 90, kind: running, station: KLA, number: "1", inferred: [from_km, to_km, speed_kmh]}
  - {id: KLA-north, from: KLA.8, to: north, from_km: 49.591, to_km: 51.500, speed_kmh: 90, kind: line, inferred: [all]}

switches:
  - {id: ZRA.2, toe: ZRA.C, straight: ZRA.T5, diverging: ZRA.T7, diverging_speed_kmh: 50, station: ZRA, inferred: [all]}
  - {id: ZRA.1, toe: ZRA-SPI, straight: ZRA.T4, diverging: ZRA.C, diverging_speed_kmh: 50, station: ZRA, inferred: [all]}
  - {id: SPI.1, toe: ZRA-SPI, straight: SPI.T1, diverging: SPI.T3, diverging_speed_kmh: 50, station: SPI, inferred: [all]}
  - {id: SPI.2, toe: SPI-HAM, straight: SPI.T1, diverging: SPI.T3, diverging_speed_kmh: 50, station: SPI, inferred: [all]}
  - {id: HAM.1, toe: SPI-HAM, straight: HAM.T1, diverging: HAM.T3, diverging_speed_kmh: 50, station: HAM, inferred: [all]}
  - {id: HAM.2, toe: HAM-ZEL, straight: HAM.T1, diverging: HAM.T3, diverging_speed_kmh: 50, station: HAM, inferred: [all]}
  - {id: ZEL.1, toe: HAM-ZEL, straight: ZEL.T1, diverging: ZEL.T2, diverging_speed_kmh: 50, station: ZEL, inferred: [all]}
  - {id: ZEL.2, toe: ZEL-NYR, straight: ZEL.T1, diverging: ZEL.T2, diverging_speed_kmh: 50, station: ZEL, inferred: [all]}
  - {id: NYR.1, toe: ZEL-NYR, straight: NYR.T1, diverging: NYR.T2, diverging_speed_kmh: 50, station: NYR, inferred: [all]}
  - {id: NYR.2, toe: NYR-JAN, straight: NYR.T1, diverging: NYR.T2, diverging_speed_kmh: 50, station: NYR, inferred: [all]}
  - {id: JAN.8, toe: JAN.C, straight: NYR-JAN, diverging: POC-JAN, diverging_speed_kmh: 50, station: JAN, inferred: [all]}
  - {id: JAN.1, toe: JAN.C, straight: JAN.T1, diverging: JAN.T3, diverging_speed_kmh: 50, station: JAN, inferred: [all]}
  - {id: JAN.2, toe: JAN-KLA, straight: JAN.T1, diverging: JAN.T3, diverging_speed_kmh: 50, station: JAN, inferred: [all]}
  - {id: KLA.1, toe: JAN-KLA, straight: KLA.W1, diverging: KLA.T5, diverging_speed_kmh: 50, station: KLA, inferred: [all]}
  - {id: KLA.8, toe: KLA-north, straight: KLA.E1, diverging: KLA.T5, diverging_speed_kmh: 50, station: KLA, inferred: [all]}
  - {id: KLA.2, toe: KLA.W1, straight: KLA.W2, diverging: KLA.T3, diverging_speed_kmh: 50, station: KLA, inferred: [all]}
  - {id: KLA.7, toe: KLA.E1, straight: KLA.E2, diverging: KLA.T3, diverging_speed_kmh: 50, station: KLA, inferred: [all]}
  - {id: KLA.3, toe: KLA.W2, straight: KLA.W3, diverging: KLA.T4, diverging_speed_kmh: 50, station: KLA, inferred: [all]}
  - {id: KLA.6, toe: KLA.E2, straight: KLA.E3, diverging: KLA.T4, diverging_speed_kmh: 50, station: KLA, inferred: [all]}
  - {id: KLA.4, toe: KLA.W3, straight: KLA.T1, diverging: KLA.T2, diverging_speed_kmh: 50, station: KLA, inferred: [all]}
  - {id: KLA.5, toe: KLA.E3, straight: KLA.T1, diverging: KLA.T2, diverging_speed_kmh: 50, station: KLA, inferred: [all]}

ends:
  - {id: ZRA.E4, kind: buffer_stop, inferred: [kind]}
  - {id: ZRA.E5, kind: buffer_stop, inferred: [kind]}
  - {id: ZRA.E7, kind: buffer_stop, inferred: [kind]}
  - {id: Pocinovice, towards: ["73775", "73785", "73795"], note: "the line to Domažlice, with its own kilometres"}
  - {id: north, towards: ["73746", "75415", "78069", "73735"], note: for the lines to Plzeň and to Horažďovice}

signals:
  - {id: ZRA.S4, track: ZRA.T4, km: 0.220, direction: forward, kind: exit, station: ZRA, inferred: [all]}
  - {id: ZRA.S5, track: ZRA.T5, km: 0.220, direction: forward, kind: exit, station: ZRA, inferred: [all]}
  - {id: ZRA.S7, track: ZRA.T7, km: 0.220, direction: forward, kind: exit, station: ZRA, inferred: [all]}
  - {id: ZRA.PrL, track: ZRA-SPI, km: 1.320, direction: backward, kind: distant, station: ZRA, inferred: [all]}
  - {id: ZRA.L, track: ZRA-SPI, km: 0.620, direction: backward, kind: entry, station: ZRA, inferred: [all]}
  - {id: SPI.PrS, track: ZRA-SPI, km: 3.588, direction: forward, kind: distant, station: SPI, inferred: [all]}
  - {id: SPI.S, track: ZRA-SPI, km: 4.288, direction: forward, kind: entry, station: SPI}
  - {id: SPI.PrL1a, track: ZRA-SPI, km: 4.988, direction: backward, kind: distant, station: SPI, inferred: [all]}
  - {id: SPI.L1a, track: ZRA-SPI, km: 4.288, direction: backward, kind: exit, station: SPI, inferred: [kind]}
  - {id: SPI.S1, track: SPI.T1, km: 7.711, direction: forward, kind: exit, station: SPI, inferred: [all]}
  - {id: SPI.Lc1, track: SPI.T1, km: 7.331, direction: backward, kind: route, station: SPI, inferred: [all]}
  - {id: SPI.S3, track: SPI.T3, km: 7.711, direction: forward, kind: exit, station: SPI, inferred: [all]}
  - {id: SPI.Lc3, track: SPI.T3, km: 7.331, direction: backward, kind: route, station: SPI, inferred: [all]}
  - {id: SPI.PrL, track: SPI-HAM, km: 10.500, direction: backward, kind: distant, station: SPI, inferred: [all]}
  - {id: SPI.L, track: SPI-HAM, km: 9.800, direction: backward, kind: entry, station: SPI, inferred: [all]}
  - {id: HAM.PrS, track: SPI-HAM, km: 14.721, direction: forward, kind: distant, station: HAM, inferred: [all]}
  - {id: HAM.S, track: SPI-HAM, km: 15.421, direction: forward, kind: entry, station: HAM, inferred: [all]}
  - {id: HAM.S1, track: HAM.T1, km: 16.161, direction: forward, kind: exit, station: HAM, inferred: [all]}
  - {id: HAM.L1, track: HAM.T1, km: 15.781, direction: backward, kind: exit, station: HAM, inferred: [all]}
  - {id: HAM.S3, track: HAM.T3, km: 16.161, direction: forward, kind: exit, station: HAM, inferred: [all]}
  - {id: HAM.L3, track: HAM.T3, km: 15.781, direction: backward, kind: exit, station: HAM, inferred: [all]}
  - {id: HAM.PrL, track: HAM-ZEL, km: 17.221, direction: backward, kind: distant, station: HAM, inferred: [all]}
  - {id: HAM.L, track: HAM-ZEL, km: 16.521, direction: backward, kind: entry, station: HAM, inferred: [all]}
  - {id: ZEL.PrS, track: HAM-ZEL, km: 22.072, direction: forward, kind: distant, station: ZEL, inferred: [all]}
  - {id: ZEL.S, track: HAM-ZEL, km: 22.772, direction: forward, kind: entry, station: ZEL, inferred: [all]}
  - {id: ZEL.S1, track: ZEL.T1, km: 23.512, direction: forward, kind: exit, station: ZEL, inferred: [all]}
  - {id: ZEL.L1, track: ZEL.T1, km: 23.132, direction: backward, kind: exit, station: ZEL, inferred: [all]}
  - {id: ZEL.S2, track: ZEL.T2, km: 23.512, direction: forward, kind: exit, station: ZEL, inferred: [all]}
  - {id: ZEL.L2, track: ZEL.T2, km: 23.132, direction: backward, kind: exit, station: ZEL, inferred: [all]}
  - {id: ZEL.PrL, track: ZEL-NYR, km: 24.572, direction: backward, kind: distant, station: ZEL, inferred: [all]}
  - {id: ZEL.L, track: ZEL-NYR, km: 23.872, direction: backward, kind: entry, station: ZEL, inferred: [all]}
  - {id: NYR.PrS, track: ZEL-NYR, km: 32.708, direction: forward, kind: distant, station: NYR, inferred: [all]}
  - {id: NYR.S, track: ZEL-NYR, km: 33.408, direction: forward, kind: entry, station: NYR, inferred: [all]}
  - {id: NYR.S1, track: NYR.T1, km: 34.148, direction: forward, kind: exit, station: NYR, inferred: [all]}
  - {id: NYR.L1, track: NYR.T1, km: 33.768, direction: backward, kind: exit, station: NYR, inferred: [all]}
  - {id: NYR.S2, track: NYR.T2, km: 34.148, direction: forward, kind: exit, station: NYR, inferred: [all]}
  - {id: NYR.L2, track: NYR.T2, km: 33.768, direction: backward, kind: exit, station: NYR, inferred: [all]}
  - {id: NYR.PrL, track: NYR-JAN, km: 35.208, direction: backward, kind: distant, station: NYR, inferred: [all]}
  - {id: NYR.L, track: NYR-JAN, km: 34.508, direction: backward, kind: entry, station: NYR, inferred: [all]}
  - {id: JAN.PrS, track: NYR-JAN, km: 39.847, direction: forward, kind: distant, station: JAN, inferred: [all]}
  - {id: JAN.S, track: NYR-JAN, km: 40.547, direction: forward, kind: entry, station: JAN, inferred: [all]}
  - {id: JAN.PrPS, track: POC-JAN, km: 1.677, direction: forward, kind: distant, station: JAN, inferred: [all]}
  - {id: JAN.PS, track: POC-JAN, km: 0.977, direction: forward, kind: entry, station: JAN, inferred: [all]}
  - {id: JAN.S1, track: JAN.T1, km: 41.708, direction: forward, kind: exit, station: JAN, inferred: [all]}
  - {id: JAN.L1, track: JAN.T1, km: 41.328, direction: backward, kind: exit, station: JAN, inferred: [all]}
  - {id: JAN.S3, track: JAN.T3, km: 41.708, direction: forward, kind: exit, station: JAN, inferred: [all]}
  - {id: JAN.L3, track: JAN.T3, km: 41.328, direction: backward, kind: exit, station: JAN, inferred: [all]}
  - {id: JAN.PrL, track: JAN-KLA, km: 42.768, direction: backward, kind: distant, station: JAN, inferred: [all]}
  - {id: JAN.L, track: JAN-KLA, km: 42.068, direction: backward, kind: entry, station: JAN, inferred: [all]}
  - {id: BEZ.PrSo, track: JAN-KLA, km: 44.923, direction: forward, kind: distant, inferred: [all]}
  - {id: BEZ.So, track: JAN-KLA, km: 45.623, direction: forward, kind: block, inferred: [km]}
  - {id: BEZ.PrLo, track: JAN-KLA, km: 46.123, direction: backward, kind: distant, inferred: [all]}
  - {id: BEZ.Lo, track: JAN-KLA, km: 45.423, direction: backward, kind: block, inferred: [km]}
  - {id: KLA.PrS, track: JAN-KLA, km: 47.771, direction: forward, kind: distant, station: KLA, inferred: [all]}
  - {id: KLA.S, track: JAN-KLA, km: 48.471, direction: forward, kind: entry, station: KLA, inferred: [all]}
  - {id: KLA.S5, track: KLA.T5, km: 49.411, direction: forward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.L5, track: KLA.T5, km: 48.951, direction: backward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.S3, track: KLA.T3, km: 49.411, direction: forward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.L3, track: KLA.T3, km: 48.951, direction: backward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.S4, track: KLA.T4, km: 49.411, direction: forward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.L4, track: KLA.T4, km: 48.951, direction: backward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.S2, track: KLA.T2, km: 49.411, direction: forward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.L2, track: KLA.T2, km: 48.951, direction: backward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.S1, track: KLA.T1, km: 49.411, direction: forward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.L1, track: KLA.T1, km: 48.951, direction: backward, kind: exit, station: KLA, inferred: [all]}
  - {id: KLA.PrL, track: KLA-north, km: 50.591, direction: backward, kind: distant, station: KLA, inferred: [all]}
  - {id: KLA.L, track: KLA-north, km: 49.891, direction: backward, kind: entry, station: KLA, inferred: [all]}

stops:
  - {id: ZRA.4f, station: ZRA, track: ZRA.T4, km: 0.130, direction: forward, inferred: [km]}
  - {id: ZRA.4b, station: ZRA, track: ZRA.T4, km: 0.010, direction: backward, inferred: [km]}
  - {id: ZRA.5f, station: ZRA, track: ZRA.T5, km: 0.130, direction: forward, inferred: [km]}
  - {id: ZRA.5b, station: ZRA, track: ZRA.T5, km: 0.010, direction: backward, inferred: [km]}
  - {id: ZRA.7f, station: ZRA, track: ZRA.T7, km: 0.130, direction: forward, inferred: [km]}
  - {id: ZRA.7b, station: ZRA, track: ZRA.T7, km: 0.010, direction: backward, inferred: [km]}
  - {id: ZRC.f, station: ZRC, track: ZRA-SPI, km: 3.390, direction: forward, inferred: [km]}
  - {id: ZRC.b, station: ZRC, track: ZRA-SPI, km: 3.270, direction: backward, inferred: [km]}
  - {id: ZRM.f, station: ZRM, track: ZRA-SPI, km: 4.442, direction: forward, inferred: [km]}
  - {id: ZRM.b, station: ZRM, track: ZRA-SPI, km: 4.322, direction: backward, inferred: [km]}
  - {id: SPI.1f, station: SPI, track: SPI.T1, km: 7.581, direction: forward, inferred: [km]}
  - {id: SPI.1b, station: SPI, track: SPI.T1, km: 7.461, direction: backward, inferred: [km]}
  - {id: SPI.3f, station: SPI, track: SPI.T3, km: 7.581, direction: forward, inferred: [km]}
  - {id: SPI.3b, station: SPI, track: SPI.T3, km: 7.461, direction: backward, inferred: [km]}
  - {id: BRC.f, station: BRC, track: SPI-HAM, km: 11.419, direction: forward, inferred: [km]}
  - {id: BRC.b, station: BRC, track: SPI-HAM, km: 11.299, direction: backward, inferred: [km]}
  - {id: HAM.1f, station: HAM, track: HAM.T1, km: 16.031, direction: forward, inferred: [km]}
  - {id: HAM.1b, station: HAM, track: HAM.T1, km: 15.911, direction: backward, inferred: [km]}
  - {id: HAM.3f, station: HAM, track: HAM.T3, km: 16.031, direction: forward, inferred: [km]}
  - {id: HAM.3b, station: HAM, track: HAM.T3, km: 15.911, direction: backward, inferred: [km]}
  - {id: ZEL.1f, station: ZEL, track: ZEL.T1, km: 23.382, direction: forward, inferred: [km]}
  - {id: ZEL.1b, station: ZEL, track: ZEL.T1, km: 23.262, direction: backward, inferred: [km]}
  - {id: ZEL.2f, station: ZEL, track: ZEL.T2, km: 23.382, direction: forward, inferred: [km]}
  - {id: ZEL.2b, station: ZEL, track: ZEL.T2, km: 23.262, direction: backward, inferred: [km]}
  - {id: DES.f, station: DES, track: ZEL-NYR, km: 30.183, direction: forward, inferred: [km]}
  - {id: DES.b, station: DES, track: ZEL-NYR, km: 30.063, direction: backward, inferred: [km]}
  - {id: NYR.1f, station: NYR, track: NYR.T1, km: 34.018, direction: forward, inferred: [km]}
  - {id: NYR.1b, station: NYR, track: NYR.T1, km: 33.898, direction: backward, inferred: [km]}
  - {id: NYR.2f, station: NYR, track: NYR.T2, km: 34.018, direction: forward, inferred: [km]}
  - {id: NYR.2b, station: NYR, track: NYR.T2, km: 33.898, direction: backward, inferred: [km]}
  - {id: PET.f, station: PET, track: NYR-JAN, km: 37.402, direction: forward, inferred: [km]}
  - {id: PET.b, station: PET, track: NYR-JAN, km: 37.282, direction: backward, inferred: [km]}
  - {id: JAN.1f, station: JAN, track: JAN.T1, km: 41.578, direction: forward, inferred: [km]}
  - {id: JAN.1b, station: JAN, track: JAN.T1, km: 41.458, direction: backward, inferred: [km]}
  - {id: JAN.3f, station: JAN, track: JAN.T3, km: 41.578, direction: forward, inferred: [km]}
  - {id: JAN.3b, station: JAN, track: JAN.T3, km: 41.458, direction: backward, inferred: [km]}
  - {id: BEZ.f, station: BEZ, track: JAN-KLA, km: 45.583, direction: forward, inferred: [km]}
  - {id: BEZ.b, station: BEZ, track: JAN-KLA, km: 45.463, direction: backward, inferred: [km]}
  - {id: KLA.5f, station: KLA, track: KLA.T5, km: 49.241, direction: forward, inferred: [km]}
  - {id: KLA.5b, station: KLA, track: KLA.T5, km: 49.121, direction: backward, inferred: [km]}
  - {id: KLA.3f, station: KLA, track: KLA.T3, km: 49.241, direction: forward, inferred: [km]}
  - {id: KLA.3b, station: KLA, track: KLA.T3, km: 49.121, direction: backward, inferred: [km]}
  - {id: KLA.4f, station: KLA, track: KLA.T4, km: 49.241, direction: forward, inferred: [km]}
  - {id: KLA.4b, station: KLA, track: KLA.T4, km: 49.121, direction: backward, inferred: [km]}
  - {id: KLA.2f, station: KLA, track: KLA.T2, km: 49.241, direction: forward, inferred: [km]}
  - {id: KLA.2b, station: KLA, track: KLA.T2, km: 49.121, direction: backward, inferred: [km]}
  - {id: KLA.1f, station: KLA, track: KLA.T1, km: 49.241, direction: forward, inferred: [km]}
  - {id: KLA.1b, station: KLA, track: KLA.T1, km: 49.121, direction: backward, inferred: [km]}

level_crossings:
  - {id: P824, positions: [{track: ZRA-SPI, km: 1.689}], equipment: crosses_only, inferred: [equipment]}
  - {id: P825, positions: [{track: ZRA-SPI, km: 2.891}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P826, positions: [{track: ZRA-SPI, km: 3.304}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P827, positions: [{track: ZRA-SPI, km: 3.544}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P828, positions: [{track: SPI-HAM, km: 11.054}], equipment: crosses_only, inferred: [equipment]}
  - {id: P829, positions: [{track: SPI-HAM, km: 15.664}], approach_time_s: 35, signal_delay_s: 20, inferred: [equipment, approach_time_s, signal_delay_s]}
  - {id: P830, positions: [{track: HAM-ZEL, km: 18.345}], equipment: crosses_only, inferred: [equipment]}
  - {id: P831, positions: [{track: HAM-ZEL, km: 19.883}], equipment: crosses_only, inferred: [equipment]}
  - {id: P832, positions: [{track: HAM-ZEL, km: 20.581}], equipment: crosses_only, inferred: [equipment]}
  - {id: P833, positions: [{track: HAM-ZEL, km: 22.856}], equipment: crosses_only, inferred: [equipment]}
  - {id: P834, positions: [{track: ZEL.T1, km: 23.468}, {track: ZEL.T2, km: 23.468}], approach_time_s: 35, signal_delay_s: 20, inferred: [equipment, approach_time_s, signal_delay_s]}
  - {id: P835, positions: [{track: ZEL-NYR, km: 26.073}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P836, positions: [{track: ZEL-NYR, km: 26.888}], equipment: crosses_only, inferred: [equipment]}
  - {id: P837, positions: [{track: ZEL-NYR, km: 27.547}], equipment: crosses_only, inferred: [equipment]}
  - {id: P838, positions: [{track: ZEL-NYR, km: 28.894}], equipment: crosses_only, inferred: [equipment]}
  - {id: P839, positions: [{track: ZEL-NYR, km: 33.378}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P840, positions: [{track: NYR-JAN, km: 34.698}], equipment: crosses_only, inferred: [equipment]}
  - {id: P841, positions: [{track: NYR-JAN, km: 37.308}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P842, positions: [{track: NYR-JAN, km: 37.849}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P843, positions: [{track: NYR-JAN, km: 39.136}], equipment: crosses_only, inferred: [equipment]}
  - {id: P844, positions: [{track: NYR-JAN, km: 39.554}], equipment: crosses_only, inferred: [equipment]}
  - {id: P845, positions: [{track: JAN.C, km: 41.112}], approach_time_s: 35, signal_delay_s: 20, inferred: [equipment, approach_time_s, signal_delay_s]}
  - {id: P846, positions: [{track: JAN-KLA, km: 42.996}], equipment: crosses_only, inferred: [equipment]}
  - {id: P847, positions: [{track: JAN-KLA, km: 44.499}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P848, positions: [{track: JAN-KLA, km: 45.039}], equipment: crosses_only, inferred: [equipment]}
  - {id: P849, positions: [{track: JAN-KLA, km: 45.331}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P850, positions: [{track: JAN-KLA, km: 47.201}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
  - {id: P851, positions: [{track: JAN-KLA, km: 48.005}], approach_time_s: 35, inferred: [equipment, approach_time_s]}
