format: 1
title: Fish populations of the Intensively Monitored Watersheds, 2008
subtitle: Hood Canal and Lower Columbia stream complexes
authors: Recomputed by the reportkit project
date: December 2026
season: 2008
notice: >-
  A recomputation from the data of Kinsel, Hanratty, Zimmerman, Glaser, Gray, Hillson, Rawding and
  VanderPloeg (2009), Washington Department of Fish and Wildlife. It is not their publication, and
  they have not reviewed it. Their tables were transcribed by a model from OCR text.

sections:
  before: [discussion]
  after: [differences]

move:
  sec:carried_results: after sec:differences

chapters:
  - notebook: weir_smolts
    title: "Hood Canal: coho smolts"
    site: [Little Anderson, Big Beef, Seabeck, Stavis]

  - notebook: marine_survival
    title: "Hood Canal: harvest and marine survival of coho"
    returns_from: coho_escapement

  - notebook: weir_runs
    id: adult_chum
    title: "Hood Canal: summer and fall chum"
    species: chum
    runs: {summer: 2008-08-01, fall: 2008-10-15}
    season_start: 08-01

  - notebook: smolt_production
    id: trap_coho
    title: "Lower Columbia: coho smolts"
    site: [Mill, Abernathy, Germany]
    species: coho
    estimator: chapman

  - notebook: smolt_production
    id: trap_chinook
    title: "Lower Columbia: subyearling Chinook"
    site: [Mill, Abernathy, Germany]
    species: chinook
    estimator: chapman

  - notebook: smolt_production
    id: trap_steelhead
    title: "Lower Columbia: steelhead smolts"
    site: [Mill, Abernathy, Germany]
    species: steelhead
    estimator: chapman

  - notebook: trap_summary
    title: "Lower Columbia: cutthroat, and the species compared"
    site: [Mill, Abernathy, Germany]
    production_from: [trap_coho, trap_chinook, trap_steelhead]
    compare_with: coho

  - notebook: carcass_escapement
    title: "Lower Columbia: Chinook escapement from carcass tagging"
    site: [Mill, Abernathy, Germany]
    species: chinook

  - notebook: live_counts
    title: "Lower Columbia: Chinook escapement from live counts"
    site: [Mill, Abernathy, Germany]
    species: chinook
    method: arrival death
    carcasses_from: carcass_escapement

  - notebook: redds
    id: steelhead_redds
    title: "Lower Columbia: winter steelhead escapement"
    site: [Mill, Abernathy, Germany]
    species: steelhead
    females_per_redd: 0.81
    caution: >-
      The source calls 0.81 redds per female but applies it as females per redd. If it is redds
      per female, escapement was about half as large again.
    distance_unit: mile

  - notebook: parr_abundance
    title: "Both regions: coho parr and overwinter survival"
    site: [Little Anderson, Big Beef, Seabeck, Stavis, Mill, Abernathy, Germany]
    efficiency_from: trap_coho
    season_start: 07-01

  - notebook: coho_escapement
    title: "Both regions: coho escapement"
    site: [Big Beef, Abernathy]
    smolts_from: [weir_smolts, trap_coho]
    carry_over:
      - weir: Big Beef
        creeks: [Little Anderson, Seabeck, Stavis]
        name: Three small creeks
        natural_share: pooled
      - weir: Abernathy
        creeks: [Mill, Germany]

  - notebook: redds
    id: coho_surveys
    title: "Both regions: coho on the spawning grounds"
    site: [Little Anderson, Big Beef, Seabeck, Stavis, Mill, Abernathy, Germany]
    species: coho

  - notebook: carried_results
