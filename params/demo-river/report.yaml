format: 1
title: Salmon and steelhead of the Demo River, 2024
subtitle: From field records to juvenile production and adult returns
agency: Example Fisheries Office
authors: Monitoring unit
report_number: Example 1
date: February 2025
season: 2024
first_season: 2022
simulated: true
notice: >-
  The Demo River does not exist. Every record behind this report was simulated, to show what
  reportkit makes of a crew's field data.

tables:
  history: {file: [data/history.csv, data/creek_history.csv]}
  spawners: {file: [data/spawners.csv, data/creek_spawners.csv]}
  flow: {file: [data/flow.csv, data/creek_flow.csv]}

chapters:
  - notebook: chum_genetics
    species: chum
    strata: weekly
    migration_start: 2024-01-01
    fecundity: 2500
    males_per_female: 1.3
    model: smoothed
    smoothing:
      covariates: [flow]

  - notebook: chinook_life_history
    species: chinook
    migration_start: 2024-01-01
    migration_end: 2024-07-15
    fecundity: 5000
    males_per_female: 1.2
    escapement_from: live_counts.demo_river.chinook.total.escapement

  - notebook: smolt_production
    id: coho_smolts
    title: Coho smolt production at the river trap
    species: coho

  - notebook: trap_summary
    title: All species at the river trap
    production_from: [chum_genetics, chinook_life_history, coho_smolts]

  - notebook: carcass_escapement
    title: Chinook escapement from carcass tagging, fall 2023
    species: chinook

  - notebook: live_counts
    title: Chinook escapement from live counts, fall 2023
    species: chinook
    carcasses_from: carcass_escapement
    observer_efficiency: 0.85
    limits: widened

  - notebook: redds
    title: Steelhead redds
    species: steelhead
    females_per_redd: 0.8
    females_per_redd_se: 0.08
    limits: widened

  - notebook: parr_abundance

  - notebook: weir_smolts
    timing_from: Demo Creek

  - notebook: marine_survival
    returns_from: coho_escapement

  - notebook: coho_escapement
    smolts_from: weir_smolts
    carry_over:
      - weir: Demo Creek
        creeks: [North Demo Creek, South Demo Creek]

  - notebook: weir_runs
    id: adult_chum
    runs: {summer: 2024-08-01, fall: 2024-10-15}
    goal: {summer: 400}

  - notebook: mark_recapture
    title: Sockeye escapement to Demo Lake
    species: sockeye
