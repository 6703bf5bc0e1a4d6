format: 1
title: Fish populations of the Intensively Monitored Watersheds, 2008
subtitle: Hood Canal and Lower Columbia stream complexes
season: 2008
notice: >-
  A recomputation from the data of Kinsel, Hanratty, Zimmerman, Glaser, Gray, Hillson, Rawding and
  VanderPloeg (2009), Washington Department of Fish and Wildlife. It is not their publication, and
  they have not reviewed it. Their tables were transcribed by a model from OCR text.

chapters:
  - notebook: parr_abundance
    site: [Little Anderson, Big Beef, Seabeck, Stavis, Mill, Abernathy, Germany]
    efficiency_from: trap_coho

  - notebook: weir_smolts
    site: [Little Anderson, Big Beef, Seabeck, Stavis]

  - notebook: smolt_production
    id: trap_chinook
    title: Juvenile Chinook at the screw traps
    species: chinook
    estimator: chapman

  - notebook: smolt_production
    id: trap_coho
    title: Coho smolts at the screw traps
    species: coho
    estimator: chapman
    methods_in: trap_chinook

  - notebook: smolt_production
    id: trap_steelhead
    title: Steelhead smolts at the screw traps
    species: steelhead
    estimator: chapman
    methods_in: trap_chinook

  - notebook: trap_summary
    production_from: [trap_chinook, trap_coho, trap_steelhead]
    compare_with: coho

  - notebook: coho_escapement
    smolts_from: [weir_smolts, trap_coho]
    carry_over:
      - weir: Big Beef
        creeks: [Little Anderson, Seabeck, Stavis]
        name: Three small creeks
        natural_share: pooled
      - weir: Abernathy
        creeks: [Mill, Germany]

  - notebook: marine_survival
    returns_from: coho_escapement

  - notebook: weir_runs
    id: adult_chum
    species: chum
    runs: {summer: 2008-08-01, fall: 2008-10-15}

  - notebook: redds
    id: coho_surveys_hood_canal
    title: Coho spawner surveys in Hood Canal
    species: coho
    site: [Little Anderson, Big Beef, Seabeck, Stavis]

  - notebook: redds
    id: coho_surveys_columbia
    title: Coho spawner surveys in the lower Columbia
    species: coho
    site: [Mill, Abernathy, Germany]

  - notebook: carcass_escapement
    title: Chinook escapement from carcass tagging
    species: chinook

  - notebook: live_counts
    title: Chinook escapement from live counts
    species: chinook
    method: arrival-death
    carcass_chapter: carcass_escapement

  - notebook: redds
    id: steelhead_redds
    title: Winter steelhead escapement from redds
    species: steelhead
    females_per_redd: 0.81
    distance_unit: mile

  - notebook: carried_results
