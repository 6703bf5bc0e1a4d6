format: 1
title: A simulated report, as stored by reportkit 0.2.0
season: 2024
simulated: true
chapters:
  - notebook: smolt_production
    species: coho
    model: smoothed
  - notebook: coho_escapement
    pool_sexes: true
colour: '#204060'
