# Praha-Uhříněves – Říčany – Strančice, line 221 (TTP 519A), double track.
#
# Published (L. Fiala, Univerzita Pardubice, 2010, appendices 5 to 7): line speeds, the kilometres of most
# station signals, stopping points, and signalled and VCO speeds with their lengths. The track plans are
# lost, so the rest is inferred. Each element lists its inferred fields under `inferred`.
# This is an example, not a document of the infrastructure manager.
#
# Every track runs forward with rising kilometres, towards Praha. Track 1 normally carries trains towards
# Strančice (backward), track 2 towards Praha. Ids start with S, R or U for the station.
#
#              Strančice                  Říčany                     Praha-Uhříněves
#                                           .--3--.
#   line 1  --x-----1------x-- ... --x--1a-'---1---'-x-- ... --x--1a-.---1---.-101--x--
#                                                                     >--0--<
#   line 2  --x--.--2---.--x-- ... --x--2a-.---2---.-x-- ... --x--2a-'---2---'-102--x--
#                '--4--'-|                 '---4---'                       (x: two crossovers)
format: zhlavi-topology/1
name: Praha-Uhříněves – Strančice
note: Published figures are from Fiala (2010); each element marks what is inferred.

stations:
  - {id: STR, name: Strančice, code: "55006", remote_controlled: true}
  - {id: SVE, name: Světice, code: "54996", kind: halt}
  - {id: RIC, name: Říčany, code: "54986", remote_controlled: true}
  - {id: KOL, name: Praha-Kolovraty, code: "54976", kind: halt}
  - {id: UHR, name: Praha-Uhříněves, code: "54956", remote_controlled: true}
  - {id: HME, name: Praha-Horní Měcholupy, code: "57346", kind: halt}

tracks:
  # Main track 1. Its speeds are under speed_limits.
  - {id: MNI-STR.1, from: south1, to: Sw1, from_km: 155.000, to_km: 157.325, speed_kmh: 160, kind: line, number: "1", preferred_direction: backward, block: automatic, inferred: [from_km, to_km]}
  - {id: S1.south, from: Sw1, to: Sw4, from_km: 157.325, to_km: 157.490, speed_kmh: 160, kind: connecting, station: STR, preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: STR1, from: Sw4, to: Sw8, from_km: 157.490, to_km: 158.360, speed_kmh: 160, kind: running, station: STR, number: "1", preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: S1.north, from: Sw8, to: Sw11, from_km: 158.360, to_km: 158.600, speed_kmh: 160, kind: connecting, station: STR, preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: STR-RIC.1, from: Sw11, to: Rw2, from_km: 158.600, to_km: 163.754, speed_kmh: 160, kind: line, number: "1", preferred_direction: backward, block: automatic, inferred: [from_km, to_km]}
  - {id: R1.south, from: Rw2, to: Rw3, from_km: 163.754, to_km: 163.780, speed_kmh: 160, kind: connecting, station: RIC, preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: RIC1a, from: Rw3, to: Rw5, from_km: 163.780, to_km: 164.504, speed_kmh: 160, kind: running, station: RIC, number: "1a", preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: RIC1, from: Rw5, to: Rw7, from_km: 164.504, to_km: 165.325, speed_kmh: 160, kind: running, station: RIC, number: "1", preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: R1.north2, from: Rw7, to: Rw9, from_km: 165.325, to_km: 165.432, speed_kmh: 160, kind: connecting, station: RIC, preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: R1.north, from: Rw9, to: Rw12, from_km: 165.432, to_km: 165.512, speed_kmh: 160, kind: connecting, station: RIC, preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: RIC-UHR.1, from: Rw12, to: Uw2, from_km: 165.512, to_km: 169.780, speed_kmh: 160, kind: line, number: "1", preferred_direction: backward, block: automatic, inferred: [from_km, to_km]}
  - {id: U1.south, from: Uw2, to: Uw3, from_km: 169.780, to_km: 169.860, speed_kmh: 160, kind: connecting, station: UHR, preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: UHR1a, from: Uw3, to: Uw5, from_km: 169.860, to_km: 171.075, speed_kmh: 160, kind: running, station: UHR, number: "1a", preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: UHR1, from: Uw5, to: Uw17, from_km: 171.075, to_km: 171.870, speed_kmh: 160, kind: running, station: UHR, number: "1", preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: UHR101, from: Uw17, to: Uw19, from_km: 171.870, to_km: 173.150, speed_kmh: 160, kind: running, station: UHR, number: "101", preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: U1.north, from: Uw19, to: Uw22, from_km: 173.150, to_km: 173.390, speed_kmh: 160, kind: connecting, station: UHR, preferred_direction: backward, inferred: [from_km, to_km]}
  - {id: UHR-HOS.1, from: Uw22, to: north1, from_km: 173.390, to_km: 175.400, speed_kmh: 160, kind: line, number: "1", preferred_direction: backward, block: automatic, inferred: [from_km, to_km]}
  # Main track 2. Its speeds are under speed_limits.
  - {id: MNI-STR.2, from: south2, to: Sw2, from_km: 155.000, to_km: 157.395, speed_kmh: 160, kind: line, number: "2", preferred_direction: forward, block: automatic, inferred: [from_km, to_km]}
  - {id: S2.south, from: Sw2, to: Sw3, from_km: 157.395, to_km: 157.420, speed_kmh: 160, kind: connecting, station: STR, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: S2.south2, from: Sw3, to: Sw5, from_km: 157.420, to_km: 157.514, speed_kmh: 160, kind: connecting, station: STR, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: STR2, from: Sw5, to: Sw7, from_km: 157.514, to_km: 158.304, speed_kmh: 160, kind: running, station: STR, number: "2", preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: S2.north2, from: Sw7, to: Sw9, from_km: 158.304, to_km: 158.440, speed_kmh: 160, kind: connecting, station: STR, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: S2.north, from: Sw9, to: Sw10, from_km: 158.440, to_km: 158.520, speed_kmh: 160, kind: connecting, station: STR, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: STR-RIC.2, from: Sw10, to: Rw1, from_km: 158.520, to_km: 163.674, speed_kmh: 160, kind: line, number: "2", preferred_direction: forward, block: automatic, inferred: [from_km, to_km]}
  - {id: R2.south, from: Rw1, to: Rw4, from_km: 163.674, to_km: 163.860, speed_kmh: 160, kind: connecting, station: RIC, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: RIC2a, from: Rw4, to: Rw6, from_km: 163.860, to_km: 164.504, speed_kmh: 160, kind: running, station: RIC, number: "2a", preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: RIC2, from: Rw6, to: Rw8, from_km: 164.504, to_km: 165.325, speed_kmh: 160, kind: running, station: RIC, number: "2", preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: R2.north2, from: Rw8, to: Rw11, from_km: 165.325, to_km: 165.413, speed_kmh: 160, kind: connecting, station: RIC, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: R2.north, from: Rw11, to: Rw10, from_km: 165.413, to_km: 165.493, speed_kmh: 160, kind: connecting, station: RIC, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: RIC-UHR.2, from: Rw10, to: Uw1, from_km: 165.493, to_km: 169.700, speed_kmh: 160, kind: line, number: "2", preferred_direction: forward, block: automatic, inferred: [from_km, to_km]}
  - {id: U2.south, from: Uw1, to: Uw4, from_km: 169.700, to_km: 169.940, speed_kmh: 160, kind: connecting, station: UHR, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: UHR2a, from: Uw4, to: Uw6, from_km: 169.940, to_km: 171.075, speed_kmh: 160, kind: running, station: UHR, number: "2a", preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: UHR2, from: Uw6, to: Uw18, from_km: 171.075, to_km: 171.870, speed_kmh: 160, kind: running, station: UHR, number: "2", preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: UHR102, from: Uw18, to: Uw20, from_km: 171.870, to_km: 173.230, speed_kmh: 160, kind: running, station: UHR, number: "102", preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: U2.north, from: Uw20, to: Uw21, from_km: 173.230, to_km: 173.310, speed_kmh: 160, kind: connecting, station: UHR, preferred_direction: forward, inferred: [from_km, to_km]}
  - {id: UHR-HOS.2, from: Uw21, to: north2, from_km: 173.310, to_km: 175.400, speed_kmh: 160, kind: line, number: "2", preferred_direction: forward, block: automatic, inferred: [from_km, to_km]}
  # Loops
  - {id: STR4, from: Sw5, to: Sw6, from_km: 157.514, to_km: 158.244, speed_kmh: 50, kind: running, station: STR, number: "4", inferred: [from_km, to_km]}
  - {id: S4.north, from: Sw6, to: Sw7, from_km: 158.244, to_km: 158.304, speed_kmh: 50, kind: connecting, station: STR, inferred: [all]}
  - {id: S4.trap, from: Sw6, to: Strap, from_km: 158.244, to_km: 158.294, speed_kmh: 40, kind: trap, station: STR, inferred: [all]}
  - {id: RIC3, from: Rw5, to: Rw7, from_km: 164.504, to_km: 165.325, speed_kmh: 60, kind: running, station: RIC, number: "3", inferred: [from_km, to_km]}
  - {id: RIC4, from: Rw6, to: Rw8, from_km: 164.504, to_km: 165.325, speed_kmh: 60, kind: running, station: RIC, number: "4", inferred: [from_km, to_km]}
  - {id: UHR0, from: Uw7, to: Uw16, from_km: 171.140, to_km: 171.826, speed_kmh: 50, kind: running, station: UHR, number: "0", stop_timer_length_m: 629, inferred: [from_km, to_km, stop_timer_length_m]}
  - {id: Uw5-7, from: Uw5, to: Uw7, from_km: 171.075, to_km: 171.140, speed_kmh: 50, kind: connecting, station: UHR, inferred: [all]}
  - {id: Uw6-7, from: Uw6, to: Uw7, from_km: 171.075, to_km: 171.140, speed_kmh: 50, kind: connecting, station: UHR, inferred: [all]}
  - {id: Uw16-17, from: Uw16, to: Uw17, from_km: 171.826, to_km: 171.870, speed_kmh: 50, kind: connecting, station: UHR, inferred: [all]}
  - {id: Uw16-18, from: Uw16, to: Uw18, from_km: 171.826, to_km: 171.870, speed_kmh: 50, kind: connecting, station: UHR, inferred: [all]}
  # Crossovers
  - {id: Rw9-x, from: Rw9, to: Rx, from_km: 165.432, to_km: 165.462, speed_kmh: 60, kind: connecting, station: RIC, inferred: [all]}
  - {id: Rx-10, from: Rx, to: Rw10, from_km: 165.462, to_km: 165.493, speed_kmh: 60, kind: connecting, station: RIC, inferred: [all]}
  - {id: Rw11-x, from: Rw11, to: Rx, from_km: 165.413, to_km: 165.462, speed_kmh: 60, kind: connecting, station: RIC, inferred: [all]}
  - {id: Rx-12, from: Rx, to: Rw12, from_km: 165.462, to_km: 165.512, speed_kmh: 60, kind: connecting, station: RIC, inferred: [all]}
  - {id: Sw1-2, from: Sw1, to: Sw2, from_km: 157.325, to_km: 157.395, speed_kmh: 50, kind: connecting, station: STR, inferred: [all]}
  - {id: Sw3-4, from: Sw3, to: Sw4, from_km: 157.420, to_km: 157.490, speed_kmh: 50, kind: connecting, station: STR, inferred: [all]}
  - {id: Sw8-9, from: Sw8, to: Sw9, from_km: 158.360, to_km: 158.440, speed_kmh: 50, kind: connecting, station: STR, inferred: [all]}
  - {id: Sw10-11, from: Sw10, to: Sw11, from_km: 158.520, to_km: 158.600, speed_kmh: 50, kind: connecting, station: STR, inferred: [all]}
  - {id: Rw1-2, from: Rw1, to: Rw2, from_km: 163.674, to_km: 163.754, speed_kmh: 60, kind: connecting, station: RIC, inferred: [all]}
  - {id: Rw3-4, from: Rw3, to: Rw4, from_km: 163.780, to_km: 163.860, speed_kmh: 60, kind: connecting, station: RIC, inferred: [all]}
  - {id: Uw1-2, from: Uw1, to: Uw2, from_km: 169.700, to_km: 169.780, speed_kmh: 50, kind: connecting, station: UHR, inferred: [all]}
  - {id: Uw3-4, from: Uw3, to: Uw4, from_km: 169.860, to_km: 169.940, speed_kmh: 50, kind: connecting, station: UHR, inferred: [all]}
  - {id: Uw19-20, from: Uw19, to: Uw20, from_km: 173.150, to_km: 173.230, speed_kmh: 50, kind: connecting, station: UHR, inferred: [all]}
  - {id: Uw21-22, from: Uw21, to: Uw22, from_km: 173.310, to_km: 173.390, speed_kmh: 50, kind: connecting, station: UHR, inferred: [all]}

switches:
  - {id: Sw1, toe: MNI-STR.1, straight: S1.south, diverging: Sw1-2, diverging_speed_kmh: 50, station: STR, coupled_with: Sw2, inferred: [all]}
  - {id: Sw2, toe: S2.south, straight: MNI-STR.2, diverging: Sw1-2, diverging_speed_kmh: 50, station: STR, inferred: [all]}
  - {id: Sw3, toe: S2.south, straight: S2.south2, diverging: Sw3-4, diverging_speed_kmh: 50, station: STR, coupled_with: Sw4, inferred: [all]}
  - {id: Sw4, toe: STR1, straight: S1.south, diverging: Sw3-4, diverging_speed_kmh: 50, station: STR, inferred: [all]}
  - {id: Sw5, toe: S2.south2, straight: STR2, diverging: STR4, diverging_speed_kmh: 50, station: STR, inferred: [all]}
  - {id: Sw6, toe: STR4, straight: S4.trap, diverging: S4.north, diverging_speed_kmh: 50, station: STR, coupled_with: Sw7, inferred: [all]}
  - {id: Sw7, toe: S2.north2, straight: STR2, diverging: S4.north, diverging_speed_kmh: 50, station: STR, inferred: [all]}
  - {id: Sw8, toe: STR1, straight: S1.north, diverging: Sw8-9, diverging_speed_kmh: 50, station: STR, coupled_with: Sw9, inferred: [all]}
  - {id: Sw9, toe: S2.north, straight: S2.north2, diverging: Sw8-9, diverging_speed_kmh: 50, station: STR, inferred: [all]}
  - {id: Sw10, toe: S2.north, straight: STR-RIC.2, diverging: Sw10-11, diverging_speed_kmh: 50, station: STR, coupled_with: Sw11, inferred: [all]}
  - {id: Sw11, toe: STR-RIC.1, straight: S1.north, diverging: Sw10-11, diverging_speed_kmh: 50, station: STR, inferred: [all]}
  - {id: Rw1, toe: STR-RIC.2, straight: R2.south, diverging: Rw1-2, diverging_speed_kmh: 60, station: RIC, coupled_with: Rw2, inferred: [all]}
  - {id: Rw2, toe: R1.south, straight: STR-RIC.1, diverging: Rw1-2, diverging_speed_kmh: 60, station: RIC, inferred: [all]}
  - {id: Rw3, toe: R1.south, straight: RIC1a, diverging: Rw3-4, diverging_speed_kmh: 60, station: RIC, coupled_with: Rw4, inferred: [all]}
  - {id: Rw4, toe: RIC2a, straight: R2.south, diverging: Rw3-4, diverging_speed_kmh: 60, station: RIC, inferred: [all]}
  - {id: Rw5, toe: RIC1a, straight: RIC1, diverging: RIC3, diverging_speed_kmh: 60, station: RIC, fouling_m: 65, inferred: [all]}
  - {id: Rw6, toe: RIC2a, straight: RIC2, diverging: RIC4, diverging_speed_kmh: 60, station: RIC, fouling_m: 65, inferred: [all]}
  - {id: Rw7, toe: R1.north2, straight: RIC1, diverging: RIC3, diverging_speed_kmh: 60, station: RIC, inferred: [all]}
  - {id: Rw8, toe: R2.north2, straight: RIC2, diverging: RIC4, diverging_speed_kmh: 60, station: RIC, inferred: [all]}
  - {id: Rw9, toe: R1.north2, straight: R1.north, diverging: Rw9-x, diverging_speed_kmh: 60, station: RIC, coupled_with: Rw10, inferred: [all]}
  - {id: Rw10, toe: RIC-UHR.2, straight: R2.north, diverging: Rx-10, diverging_speed_kmh: 60, station: RIC, inferred: [all]}
  - {id: Rw11, toe: R2.north2, straight: R2.north, diverging: Rw11-x, diverging_speed_kmh: 60, station: RIC, coupled_with: Rw12, inferred: [all]}
  - {id: Rw12, toe: RIC-UHR.1, straight: R1.north, diverging: Rx-12, diverging_speed_kmh: 60, station: RIC, inferred: [all]}
  - {id: Uw1, toe: RIC-UHR.2, straight: U2.south, diverging: Uw1-2, diverging_speed_kmh: 50, station: UHR, coupled_with: Uw2, inferred: [all]}
  - {id: Uw2, toe: U1.south, straight: RIC-UHR.1, diverging: Uw1-2, diverging_speed_kmh: 50, station: UHR, inferred: [all]}
  - {id: Uw3, toe: U1.south, straight: UHR1a, diverging: Uw3-4, diverging_speed_kmh: 50, station: UHR, coupled_with: Uw4, inferred: [all]}
  - {id: Uw4, toe: UHR2a, straight: U2.south, diverging: Uw3-4, diverging_speed_kmh: 50, station: UHR, inferred: [all]}
  - {id: Uw5, toe: UHR1a, straight: UHR1, diverging: Uw5-7, diverging_speed_kmh: 50, station: UHR, inferred: [all]}
  - {id: Uw6, toe: UHR2a, straight: UHR2, diverging: Uw6-7, diverging_speed_kmh: 50, station: UHR, coupled_with: Uw7, inferred: [all]}
  - {id: Uw7, toe: UHR0, straight: Uw5-7, diverging: Uw6-7, diverging_speed_kmh: 50, station: UHR, fouling_m: 30, selective_trap_for: UHR2, inferred: [all]}
  - {id: Uw16, toe: UHR0, straight: Uw16-17, diverging: Uw16-18, diverging_speed_kmh: 50, station: UHR, fouling_m: 30, selective_trap_for: UHR2, coupled_with: Uw18, inferred: [all]}
  # The zones of the next two reach to km 171.760, where the published times clear them. `fouling_m`
  # stands in for that detection boundary, so an audit finds Lc0 foul of Uw17; on the ground it is not.
  - {id: Uw17, toe: UHR101, straight: UHR1, diverging: Uw16-17, diverging_speed_kmh: 50, station: UHR, fouling_m: 110, inferred: [all]}
  - {id: Uw18, toe: UHR102, straight: UHR2, diverging: Uw16-18, diverging_speed_kmh: 50, station: UHR, fouling_m: 110, inferred: [all]}
  - {id: Uw19, toe: UHR101, straight: U1.north, diverging: Uw19-20, diverging_speed_kmh: 50, station: UHR, coupled_with: Uw20, inferred: [all]}
  - {id: Uw20, toe: U2.north, straight: UHR102, diverging: Uw19-20, diverging_speed_kmh: 50, station: UHR, inferred: [all]}
  - {id: Uw21, toe: U2.north, straight: UHR-HOS.2, diverging: Uw21-22, diverging_speed_kmh: 50, station: UHR, coupled_with: Uw22, inferred: [all]}
  - {id: Uw22, toe: UHR-HOS.1, straight: U1.north, diverging: Uw21-22, diverging_speed_kmh: 50, station: UHR, inferred: [all]}

diamonds:
  # The last switches of the two main tracks are 19 m apart, which suggests a scissors crossover.
  - {id: Rx, pairs: [[Rw9-x, Rx-10], [Rw11-x, Rx-12]], fouling_m: 20, station: RIC, inferred: [all]}

ends:
  - {id: south1, kind: line, towards: ["55016", Mnichovice]}
  - {id: south2, kind: line, towards: ["55016", Mnichovice]}
  - {id: north1, kind: line, towards: ["57096", Praha-Hostivař]}
  - {id: north2, kind: line, towards: ["57096", Praha-Hostivař]}
  - {id: Strap, kind: buffer_stop, inferred: [all]}

signals:
  - {id: S.1L, name: 1L, track: MNI-STR.1, km: 156.920, direction: forward, kind: entry, station: STR, inferred: [km]}
  - {id: S.2L, name: 2L, track: MNI-STR.2, km: 156.920, direction: forward, kind: entry, station: STR, vco_speed_kmh: 60}
  - {id: S.S1, name: S1, track: STR1, km: 157.564, direction: backward, kind: exit, station: STR, inferred: [km]}
  - {id: S.S2, name: S2, track: STR2, km: 157.564, direction: backward, kind: exit, station: STR, vco_speed_kmh: 60}
  - {id: S.S4, name: S4, track: STR4, km: 157.564, direction: backward, kind: exit, station: STR}
  - {id: S.L1, name: L1, track: STR1, km: 158.224, direction: forward, kind: exit, station: STR, inferred: [km]}
  - {id: S.L2, name: L2, track: STR2, km: 158.224, direction: forward, kind: exit, station: STR}
  - {id: S.L4, name: L4, track: STR4, km: 158.224, direction: forward, kind: exit, station: STR, inferred: [km]}
  - {id: S.1S, name: 1S, track: STR-RIC.1, km: 158.919, direction: backward, kind: entry, station: STR}
  - {id: S.2S, name: 2S, track: STR-RIC.2, km: 158.919, direction: backward, kind: entry, station: STR, inferred: [km]}
  - {id: R.1L, name: 1L, track: STR-RIC.1, km: 163.338, direction: forward, kind: entry, station: RIC, inferred: [km]}
  - {id: R.2L, name: 2L, track: STR-RIC.2, km: 163.338, direction: forward, kind: entry, station: RIC}
  - {id: R.Lc1a, name: Lc1a, track: RIC1a, km: 164.503, direction: forward, kind: route, station: RIC, vco_speed_kmh: 60}
  - {id: R.Lc2a, name: Lc2a, track: RIC2a, km: 164.503, direction: forward, kind: route, station: RIC, vco_speed_kmh: 60}
  - {id: R.S1, name: S1, track: RIC1, km: 164.584, direction: backward, kind: exit, station: RIC, vco_speed_kmh: 60}
  - {id: R.S2, name: S2, track: RIC2, km: 164.584, direction: backward, kind: exit, station: RIC, vco_speed_kmh: 60}
  - {id: R.S3, name: S3, track: RIC3, km: 164.584, direction: backward, kind: exit, station: RIC}
  - {id: R.S4, name: S4, track: RIC4, km: 164.584, direction: backward, kind: exit, station: RIC, inferred: [km]}
  - {id: R.L1, name: L1, track: RIC1, km: 165.225, direction: forward, kind: exit, station: RIC, vco_speed_kmh: 60}
  - {id: R.L2, name: L2, track: RIC2, km: 165.240, direction: forward, kind: exit, station: RIC, vco_speed_kmh: 60}
  - {id: R.L3, name: L3, track: RIC3, km: 165.274, direction: forward, kind: exit, station: RIC, inferred: [km]}
  - {id: R.L4, name: L4, track: RIC4, km: 165.255, direction: forward, kind: exit, station: RIC}
  - {id: R.1S, name: 1S, track: RIC-UHR.1, km: 165.764, direction: backward, kind: entry, station: RIC, vco_speed_kmh: 60}
  - {id: R.2S, name: 2S, track: RIC-UHR.2, km: 165.764, direction: backward, kind: entry, station: RIC, vco_speed_kmh: 60}
  - {id: U.1L, name: 1L, track: RIC-UHR.1, km: 169.319, direction: forward, kind: entry, station: UHR, inferred: [km]}
  - {id: U.2L, name: 2L, track: RIC-UHR.2, km: 169.319, direction: forward, kind: entry, station: UHR}
  - {id: U.S1a, name: S1a, track: UHR1a, km: 170.180, direction: backward, kind: exit, station: UHR}
  - {id: U.S2a, name: S2a, track: UHR2a, km: 170.180, direction: backward, kind: exit, station: UHR, inferred: [km]}
  - {id: U.Lc1a, name: Lc1a, track: UHR1a, km: 170.490, direction: forward, kind: route, station: UHR, vco_speed_kmh: 100}
  - {id: U.Lc2a, name: Lc2a, track: UHR2a, km: 170.490, direction: forward, kind: route, station: UHR}
  - {id: U.Sc1, name: Sc1, track: UHR1, km: 171.187, direction: backward, kind: route, station: UHR, vco_speed_kmh: 100}
  - {id: U.Sc2, name: Sc2, track: UHR2, km: 171.187, direction: backward, kind: route, station: UHR, inferred: [km]}
  - {id: U.Sc0, name: Sc0, track: UHR0, km: 171.231, direction: backward, kind: route, station: UHR}
  - {id: U.Lc1, name: Lc1, track: UHR1, km: 171.755, direction: forward, kind: route, station: UHR, vco_speed_kmh: 100}
  - {id: U.Lc2, name: Lc2, track: UHR2, km: 171.755, direction: forward, kind: route, station: UHR, inferred: [km]}
  - {id: U.Lc0, name: Lc0, track: UHR0, km: 171.806, direction: forward, kind: route, station: UHR}
  - {id: U.Sc101, name: Sc101, track: UHR101, km: 172.280, direction: backward, kind: route, station: UHR, vco_speed_kmh: 100}
  - {id: U.Sc102, name: Sc102, track: UHR102, km: 172.280, direction: backward, kind: route, station: UHR, inferred: [km]}
  - {id: U.L101, name: L101, track: UHR101, km: 173.045, direction: forward, kind: exit, station: UHR}
  - {id: U.L102, name: L102, track: UHR102, km: 173.045, direction: forward, kind: exit, station: UHR, inferred: [km]}
  - {id: U.1S, name: 1S, track: UHR-HOS.1, km: 174.011, direction: backward, kind: entry, station: UHR}
  - {id: U.2S, name: 2S, track: UHR-HOS.2, km: 174.011, direction: backward, kind: entry, station: UHR, inferred: [km]}
  # Automatic block, both ways on both tracks. Km 155.750, 161.708 and 166.884 fit the published times;
  # the others make the blocks about even, each at least the braking distance of 1,000 m.
  - {id: B1L1558, track: MNI-STR.1, km: 155.750, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1558, track: MNI-STR.2, km: 155.750, direction: forward, kind: block, inferred: [all]}
  - {id: B1L1594, track: STR-RIC.1, km: 159.390, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1594, track: STR-RIC.2, km: 159.390, direction: forward, kind: block, inferred: [all]}
  - {id: B1L1606, track: STR-RIC.1, km: 160.550, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1606, track: STR-RIC.2, km: 160.550, direction: forward, kind: block, inferred: [all]}
  - {id: B1L1617, track: STR-RIC.1, km: 161.708, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1617, track: STR-RIC.2, km: 161.708, direction: forward, kind: block, inferred: [all]}
  - {id: B1L1663, track: RIC-UHR.1, km: 166.260, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1663, track: RIC-UHR.2, km: 166.260, direction: forward, kind: block, inferred: [all]}
  - {id: B1L1673, track: RIC-UHR.1, km: 167.280, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1673, track: RIC-UHR.2, km: 167.280, direction: forward, kind: block, inferred: [all]}
  - {id: B1L1683, track: RIC-UHR.1, km: 168.300, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1683, track: RIC-UHR.2, km: 168.300, direction: forward, kind: block, inferred: [all]}
  - {id: B1L1741, track: UHR-HOS.1, km: 174.100, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1741, track: UHR-HOS.2, km: 174.100, direction: forward, kind: block, inferred: [all]}
  - {id: B1L1752, track: UHR-HOS.1, km: 175.150, direction: forward, kind: block, inferred: [all]}
  - {id: B2L1752, track: UHR-HOS.2, km: 175.150, direction: forward, kind: block, inferred: [all]}
  - {id: B1S1565, track: MNI-STR.1, km: 156.500, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1565, track: MNI-STR.2, km: 156.500, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1554, track: MNI-STR.1, km: 155.450, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1554, track: MNI-STR.2, km: 155.450, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1632, track: STR-RIC.1, km: 163.200, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1632, track: STR-RIC.2, km: 163.200, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1621, track: STR-RIC.1, km: 162.130, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1621, track: STR-RIC.2, km: 162.130, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1611, track: STR-RIC.1, km: 161.060, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1611, track: STR-RIC.2, km: 161.060, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1600, track: STR-RIC.1, km: 159.990, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1600, track: STR-RIC.2, km: 159.990, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1690, track: RIC-UHR.1, km: 169.050, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1690, track: RIC-UHR.2, km: 169.050, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1679, track: RIC-UHR.1, km: 167.890, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1679, track: RIC-UHR.2, km: 167.890, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1669, track: RIC-UHR.1, km: 166.884, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1669, track: RIC-UHR.2, km: 166.884, direction: backward, kind: block, inferred: [all]}
  - {id: B1S1751, track: UHR-HOS.1, km: 175.100, direction: backward, kind: block, inferred: [all]}
  - {id: B2S1751, track: UHR-HOS.2, km: 175.100, direction: backward, kind: block, inferred: [all]}

stops:
  - {id: STR1f, station: STR, track: STR1, km: 157.869, direction: forward, inferred: [km]}
  - {id: STR1b, station: STR, track: STR1, km: 157.669, direction: backward, inferred: [km]}
  - {id: STR2f, station: STR, track: STR2, km: 157.869, direction: forward, inferred: [km]}
  - {id: STR2b, station: STR, track: STR2, km: 157.669, direction: backward}
  - {id: STR4f, station: STR, track: STR4, km: 157.869, direction: forward, inferred: [km]}
  - {id: STR4b, station: STR, track: STR4, km: 157.669, direction: backward}
  - {id: SVE1f, station: SVE, track: STR-RIC.1, km: 161.363, direction: forward, inferred: [km]}
  - {id: SVE1b, station: SVE, track: STR-RIC.1, km: 161.163, direction: backward, inferred: [km]}
  - {id: SVE2f, station: SVE, track: STR-RIC.2, km: 161.363, direction: forward, inferred: [km]}
  - {id: SVE2b, station: SVE, track: STR-RIC.2, km: 161.163, direction: backward, inferred: [km]}
  - {id: RIC1f, station: RIC, track: RIC1, km: 164.802, direction: forward, inferred: [km]}
  - {id: RIC1b, station: RIC, track: RIC1, km: 164.602, direction: backward}
  - {id: RIC3f, station: RIC, track: RIC3, km: 164.802, direction: forward, inferred: [km]}
  - {id: RIC3b, station: RIC, track: RIC3, km: 164.602, direction: backward}
  - {id: RIC2f, station: RIC, track: RIC2, km: 164.802, direction: forward}
  - {id: RIC2b, station: RIC, track: RIC2, km: 164.602, direction: backward, inferred: [km]}
  - {id: RIC4f, station: RIC, track: RIC4, km: 164.802, direction: forward}
  - {id: RIC4b, station: RIC, track: RIC4, km: 164.602, direction: backward, inferred: [km]}
  - {id: KOL1f, station: KOL, track: RIC-UHR.1, km: 168.111, direction: forward, inferred: [km]}
  - {id: KOL1b, station: KOL, track: RIC-UHR.1, km: 167.911, direction: backward, inferred: [km]}
  - {id: KOL2f, station: KOL, track: RIC-UHR.2, km: 168.111, direction: forward, inferred: [km]}
  - {id: KOL2b, station: KOL, track: RIC-UHR.2, km: 167.911, direction: backward, inferred: [km]}
  - {id: UHR1f, station: UHR, track: UHR1, km: 171.470, direction: forward, inferred: [km]}
  - {id: UHR1b, station: UHR, track: UHR1, km: 171.270, direction: backward}
  - {id: UHR0f, station: UHR, track: UHR0, km: 171.470, direction: forward}
  - {id: UHR0b, station: UHR, track: UHR0, km: 171.270, direction: backward}
  - {id: UHR2f, station: UHR, track: UHR2, km: 171.470, direction: forward, inferred: [km]}
  - {id: UHR2b, station: UHR, track: UHR2, km: 171.270, direction: backward, inferred: [km]}
  - {id: HME1f, station: HME, track: UHR-HOS.1, km: 173.948, direction: forward, inferred: [km]}
  - {id: HME1b, station: HME, track: UHR-HOS.1, km: 173.748, direction: backward}
  - {id: HME2f, station: HME, track: UHR-HOS.2, km: 173.948, direction: forward, inferred: [km]}
  - {id: HME2b, station: HME, track: UHR-HOS.2, km: 173.748, direction: backward, inferred: [km]}

platforms:
  - {id: STR, station: STR, tracks: [STR1, STR2, STR4], from_km: 157.669, to_km: 157.869, inferred: [all]}
  - {id: SVE, station: SVE, tracks: [STR-RIC.1, STR-RIC.2], from_km: 161.163, to_km: 161.363, inferred: [all]}
  - {id: RIC, station: RIC, tracks: [RIC1, RIC3, RIC2, RIC4], from_km: 164.602, to_km: 164.802, inferred: [all]}
  - {id: KOL, station: KOL, tracks: [RIC-UHR.1, RIC-UHR.2], from_km: 167.911, to_km: 168.111, inferred: [all]}
  - {id: UHR, station: UHR, tracks: [UHR1, UHR0, UHR2], from_km: 171.270, to_km: 171.470, inferred: [all]}
  - {id: HME, station: HME, tracks: [UHR-HOS.1, UHR-HOS.2], from_km: 173.748, to_km: 173.948, inferred: [all]}

speed_limits:
  - {from_km: 155.000, to_km: 157.279, speed_kmh: 80, inferred: [from_km], tracks: [MNI-STR.1, MNI-STR.2]}
  - {from_km: 157.279, to_km: 159.358, speed_kmh: 110, tilting_speed_kmh: 135, tracks: [MNI-STR.1, S1.south, STR1, S1.north, STR-RIC.1, MNI-STR.2, S2.south, S2.south2, STR2, S2.north2, S2.north, STR-RIC.2]}
  - {from_km: 159.358, to_km: 160.081, speed_kmh: 105, tilting_speed_kmh: 135, tracks: [STR-RIC.1, STR-RIC.2]}
  - {from_km: 160.081, to_km: 161.094, speed_kmh: 110, tilting_speed_kmh: 145, tracks: [STR-RIC.1, STR-RIC.2]}
  - {from_km: 161.094, to_km: 163.885, speed_kmh: 125, tilting_speed_kmh: 160, tracks: [STR-RIC.1, R1.south, RIC1a, STR-RIC.2, R2.south, RIC2a]}
  - {from_km: 163.885, to_km: 167.014, speed_kmh: 105, tilting_speed_kmh: 135, tracks: [RIC1a, RIC1, R1.north2, R1.north, RIC-UHR.1, RIC2a, RIC2, R2.north2, R2.north, RIC-UHR.2]}
  - {from_km: 167.014, to_km: 169.682, speed_kmh: 125, tilting_speed_kmh: 160, tracks: [RIC-UHR.1, RIC-UHR.2]}
  - {from_km: 169.682, to_km: 171.068, speed_kmh: 115, tilting_speed_kmh: 150, tracks: [RIC-UHR.1, U1.south, UHR1a, RIC-UHR.2, U2.south, UHR2a]}
  - {from_km: 171.068, to_km: 174.511, speed_kmh: 140, tilting_speed_kmh: 160, tracks: [UHR1a, UHR1, UHR101, U1.north, UHR-HOS.1, UHR2a, UHR2, UHR102, U2.north, UHR-HOS.2]}
  - {from_km: 174.511, to_km: 175.400, speed_kmh: 125, tilting_speed_kmh: 160, tracks: [UHR-HOS.1, UHR-HOS.2]}

route_overrides:
  - {route: S.2L-S.L2, vco_length_m: 640}
  - {route: S.S2-B2S1565, vco_length_m: 239}
  - {route: R.Lc1a-R.L1, vco_length_m: 66}
  - {route: R.Lc2a-R.L2, vco_length_m: 66}
  - {route: R.Lc2a-R.L4, speed_kmh: 50, speed_length_m: 752}
  - {route: R.S1-B1S1632, vco_length_m: 884}
  - {route: R.S2-B2S1632, vco_length_m: 910}
  - {route: R.S3-B1S1632, speed_length_m: 884}
  - {route: R.L1-B1L1663, vco_length_m: 287}
  - {route: R.L2-B2L1663, vco_length_m: 253}
  - route: R.L3-B2L1663
    switches_thrown: 2
    inferred: [switches_thrown]
    note: >-
      Four times a day the 2026 timetable sends a train from track 3 as another arrives across its path.
      That works only if switch Rw7 moves while the crossover's two do, so that is taken to be so.
  - {route: R.L4-B2L1663, speed_length_m: 238}
  - {route: R.1S-R.S1, vco_length_m: 494}
  - {route: R.2S-R.S2, vco_length_m: 494}
  - {route: U.Lc1a-U.Lc1, vco_length_m: 676}
  - {route: U.Sc1-U.S1a, vco_length_m: 712}
  - {route: U.Sc0-U.S1a, speed_length_m: 731}
  - {route: U.Lc1-U.L101, vco_length_m: 505}
  - {route: U.Lc0-U.L101, speed_length_m: 437}
  - {route: U.Sc101-U.Sc1, vco_length_m: 450}

level_crossings:
  - id: X1
    name: Invented crossing near Kolovraty
    note: Invented, to show crossing-timing on real traffic. The real line has no level crossing here.
    positions: [{track: RIC-UHR.1, km: 168.900}, {track: RIC-UHR.2, km: 168.900}]
    barriers: full
    outer_tracks_m: 4
    angle_deg: 80
    inferred: [all]
