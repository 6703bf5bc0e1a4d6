format: 1
title: Wild coho forecasts for Puget Sound and the Washington coast, 1996
subtitle: A recomputation
authors: Recomputed by the reportkit project
date: December 2026
season: 1996
notice: >-
  The data, methods and judgments are those of Dave Seiler's memorandum Statewide Wild Coho
  Forecasts for 1996 (Washington Department of Fish and Wildlife, 12 January 1996). This is a
  recomputation from its printed tables, which a model transcribed from scanned text. It is not the
  department's publication.

chapters:
  - notebook: pooled_mark_recapture
    id: skagit
    title: Skagit River smolts
    species: coho
    years_before: 1

  - notebook: smolt_forecast
    id: forecast
    title: Smolts, survival and the forecast
    species: coho
    age: 3
    smolts_from: skagit
    round_to: 1000
    smolts:
      - {site: Skagit River, route: trapped}
      - site: Stillaguamish River
        route: scaled index
        index: Stillaguamish River
        average: true
        share: 0.77
        scaled_by: Skagit River
        round_to: 10000
        reason: The other 23% of the basin's projected capacity lies below the trap.
      - site: Snohomish River
        route: scaled index
        index: SF Skykomish River
        index_mean: 276000
        share: 0.207
        scaled_by: Skagit River
        reason: &skykomish >-
          The mean omits three years of experimentally reduced escapement; the share is of drainage
          area.
        adopted:
          value: 1186000
          year: 1996
          reason: The memorandum's figure, from rounded intermediate values.
      - site: [Hood Canal, South Sound, East Kitsap]
        route: capacity ratio
        index: [Big Beef Creek, Little Anderson Creek, Seabeck Creek, Stavis Creek]
        reason: Their streams resemble the four Hood Canal index streams.
      - site: Straits of Juan de Fuca
        route: capacity ratio
        ratio: 0.30
        reason: No index stream; set below Hood Canal's ratio because the Snow Creek stock was depressed.
      - site: [Nooksack River, Lake Washington, Green River, Puyallup River, Nisqually River]
        route: capacity ratio
        ratio: 0.30
        reason: Degraded habitat, and few spawners under harvest aimed at hatchery fish.
      - site: Strait of Georgia
        route: capacity ratio
        ratio: 0.50
        reason: Close to the ratio measured in the Skagit River.
      - site: Samish River
        route: from adults
        predictor: typical adults
        harvest_rate: 0.50
        survival: 0.20
        reason: A low harvest rate and a high survival, so the estimate is conservative.
      - {site: Deschutes River, route: trapped}
      - site: Quillayute River
        route: spawner-recruit
        predictor: females
        productivity: 220
        capacity: 500000
        reason: >-
          The higher of two hypothetical capacities. Productivity is not printed in the memorandum
          and was solved from its two results.
      - {site: [Hoh River, Queets River], route: per area, index: Clearwater River}
      - site: Quinault River
        route: per area
        rate: 200
        round_to: 10000
        reason: Low, for few spawners and degraded habitat.
      - site: Independent Tributaries
        route: per area
        rate: 400
        reason: Above the Clearwater's, for gentler gradients, lighter fishing and unmapped streams.
      - site: Chehalis River
        route: per area
        index: Chehalis River
        adopted:
          value: 1564000
          year: 1996
          reason: The memorandum's figure, which takes 680 smolts per square mile for 680.7.
      - {site: Humptulips River, route: per area, index: Chehalis River}
      - site: Willapa Bay
        route: per area
        rate: 400
        reason: Below Grays Harbor's, for heavy harvest and degraded habitat.

      # Shown beside the adopted estimates.
      - site: Stillaguamish River
        compare: average year
        route: scaled index
        index: Stillaguamish River
        average: true
        share: 0.77
      - site: Snohomish River
        compare: average year
        route: scaled index
        index: SF Skykomish River
        index_mean: 276000
        share: 0.207
        reason: *skykomish
      - site: Hood Canal
        compare: Big Beef share
        route: scaled index
        index: Big Beef Creek
        share: 0.05
        reason: Big Beef Creek's recent share of Hood Canal's wild spawners.
      - site: Quillayute River
        compare: average year
        route: per area
        index: Bogachiel River
        average: true
        sub_basins: {Dickey River: 108}
      - site: Quillayute River
        compare: lower capacity
        route: spawner-recruit
        predictor: females
        productivity: 220
        capacity: 400000
        reason: The lower of the two hypothetical capacities.
      - {site: Quillayute River, compare: Clearwater rate, route: per area, index: Clearwater River}

    survival:
      - site: [Skagit River, Stillaguamish River, Nooksack River, Strait of Georgia, Samish River]
        value: 0.10
        reason: &recent Assumed from recent rates at the tagging stations and from ocean conditions.
      - site: [Snohomish River, Lake Washington, Green River, Puyallup River, Nisqually River]
        value: 0.15
        reason: *recent
      - site: [Hood Canal, South Sound, East Kitsap, Deschutes River]
        value: 0.17
        reason: *recent
      - site: Straits of Juan de Fuca
        value: 0.07
        reason: Not measured; spawner counts suggest that it is well below Puget Sound's.
      - site: Chehalis River
        value: 0.05
        reason: The rate that the memorandum's table uses, a little below its jack prediction.
      - site: [Quillayute River, Hoh River, Queets River, Quinault River, Independent Tributaries,
               Humptulips River, Willapa Bay]
        value: 0.07
        reason: Humptulips River coho have usually survived better than Chehalis River coho.
      - site: Chehalis River
        compare: stated best rate
        value: 0.054
        reason: The memorandum's prediction from jacks at Bingham Creek.
      - site: Chehalis River
        compare: jack line
        jacks_at: Bingham Creek
        intercept: -0.0019
        slope: 37.003
        reason: The memorandum's line for later broods. It does not print the smolts tagged.

    recruit_factors:
      Coast:
        value: 1.30
        reason: Not printed in the memorandum, and solved from its coastal table.

  - notebook: tag_back_calculation
    id: chehalis
    title: Chehalis River smolts of earlier broods
    species: coho
