format: 1
title: Fish populations of the Intensively Monitored Watersheds, 2008
subtitle: Hood Canal and Lower Columbia stream complexes
authors: Recomputed by the reportkit project
season: 2008
notice: >-
  A recomputation from the data of Kinsel, Hanratty, Zimmerman, Glaser, Gray, Hillson, Rawding and
  VanderPloeg (2009), Washington Department of Fish and Wildlife. It is not their publication, and
  they have not reviewed it. Their tables were transcribed by a model from OCR text.

sections:
  after: [discussion, differences]

chapters:
  # Juveniles
  - notebook: parr_abundance
    site: [Little Anderson, Big Beef, Seabeck, Stavis, Mill, Abernathy, Germany]
    efficiency_from: trap_coho

  - notebook: weir_smolts
    title: Coho smolts at the Hood Canal weirs
    site: [Little Anderson, Big Beef, Seabeck, Stavis]

  - notebook: smolt_production
    id: trap_coho
    title: Coho smolts at the lower Columbia traps
    site: [Mill, Abernathy, Germany]
    species: coho
    estimator: chapman

  - notebook: smolt_production
    id: trap_chinook
    title: Juvenile Chinook at the lower Columbia traps
    site: [Mill, Abernathy, Germany]
    species: chinook
    estimator: chapman
    methods_in: trap_coho

  - notebook: smolt_production
    id: trap_steelhead
    title: Steelhead smolts at the lower Columbia traps
    site: [Mill, Abernathy, Germany]
    species: steelhead
    estimator: chapman
    methods_in: trap_coho

  - notebook: trap_summary
    title: Cutthroat, and the species compared
    site: [Mill, Abernathy, Germany]
    production_from: [trap_coho, trap_chinook, trap_steelhead]
    compare_with: coho

  # Adult coho
  - notebook: marine_survival
    returns_from: coho_escapement

  - notebook: coho_escapement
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
    title: Coho on the spawning grounds
    site: [Little Anderson, Big Beef, Seabeck, Stavis, Mill, Abernathy, Germany]
    species: coho

  # Adults of other species
  - notebook: weir_runs
    id: adult_chum
    title: Summer and fall chum at the Big Beef weir
    species: chum
    runs: {summer: 2008-08-01, fall: 2008-10-15}

  - notebook: carcass_escapement
    title: Chinook escapement from carcass tagging
    site: [Mill, Abernathy, Germany]
    species: chinook

  - notebook: live_counts
    title: Chinook escapement from live counts
    site: [Mill, Abernathy, Germany]
    species: chinook
    method: arrival death
    carcasses_from: carcass_escapement

  - notebook: redds
    id: steelhead_redds
    title: Winter steelhead escapement from redds
    site: [Mill, Abernathy, Germany]
    species: steelhead
    females_per_redd: 0.81
    caution: >-
      The source calls 0.81 redds per female but applies it as females per redd. If it is redds
      per female, escapement was about half as large again.
    distance_unit: mile

  - notebook: carried_results
