format: 1
title: A simulated report, as stored by reportkit 0.1.0
season: 2024
simulated: true
chapters:
  - notebook: smolt_production
    species: coho
    model: smoothed
