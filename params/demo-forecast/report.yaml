format: 1
title: A coho forecast from smolts, with its postseason check
subtitle: Simulated data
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
      - {site: Example River, route: regression, predictor: spawning flow, curved: true}
      - {site: Example River, route: regression, predictor: spawning flow, compare: straight line}
    survival:
      - {site: [Example Creek, Example River], jacks_at: Example Creek}
    thresholds:
      Example Creek: {escapement goal: 1200}
      Example Bay: {critical: 6000, escapement goal: 10000}
