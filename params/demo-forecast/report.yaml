format: 1
title: A coho forecast from smolts, and a sockeye brood table
subtitle: Simulated data
agency: Example Fisheries Office
authors: Monitoring unit
report_number: Example 3
date: February 2025
season: 2025
simulated: true

chapters:
  - notebook: spawner_recruit
    id: curves
    species: coho
    site: Example Creek
    spawners: females
    recruits: smolts

  - notebook: smolt_forecast
    id: forecast
    species: coho
    smolts:
      - {site: Example Creek, route: spawner-recruit, predictor: females}
      - {site: Example River, route: regression, predictor: spawning flow, curved: true,
         screen: [incubation flow, summer flow]}
      - {site: Example River, route: regression, predictor: spawning flow, compare: straight line}
    survival:
      - {site: [Example Creek, Example River], jacks_at: Example Creek}
      - site: Example Creek
        compare: later broods
        jacks_at: Example Creek
        first_brood: 2010
        exclude: [{broods: 2015, reason: This brood was set aside to illustrate an exclusion.}]
    thresholds:
      Example Creek: {escapement goal: 1200}
      Example Bay: {critical: 6000, escapement goal: 10000}

  - {notebook: brood_table, id: broods, species: sockeye}

  - notebook: spawner_recruit
    id: sockeye_yield
    title: Sustained yield of sockeye
    species: sockeye
    broods_from: broods
