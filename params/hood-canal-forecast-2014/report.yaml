format: 1
title: Preseason forecasts of Hood Canal salmon, 2014
subtitle: A recomputation, with prediction intervals and hindcasts
authors: Recomputed by the reportkit project
date: December 2026
season: 2014
notice: >-
  The data and agreed methods are those of the Skokomish Tribe's 2014 Preseason Forecast Packet for
  Hood Canal Salmon Runs, agreed with the Lower Elwha Tribe, the Point No Point Treaty Council and
  the Washington Department of Fish and Wildlife. This is a recomputation from its printed tables,
  which a model transcribed from scanned text. It is not their publication.
distinct_names: [George Adams, George Adams/McKernan]

chapters:
  - notebook: run_forecast
    id: chinook
    title: Summer and fall Chinook
    species: chinook
    site: Hood Canal
    counted_as: terminal run
    method: return rate
    predictor: pounds released
    ages: 4
    years: 3
    lag: 1
    data_warnings:
      - break_year: 1998
        text: Chinook runs before 1998 omit the freshwater sport catch.
    apportion:
      units: [12A, 12B, 12C, 12D, Skokomish, George Adams, Hoodsport]
      by: runs
      years: 3

  - notebook: run_forecast
    id: summer_chum
    species: summer chum
    site: [Mainstem Hood Canal, Quilcene/Dabob, SE Hood Canal]
    region: Hood Canal
    counted_as: total recruits
    method: adjusted mean
    years: 4
    lag: 1
    # Each holds for the year it names. In any other, the ratio is calculated from the record.
    adjustments:
      - site: Mainstem Hood Canal
        year: 2014
        value: 1.493
        reason: &as_printed >-
          The co-managers calculated these ratios for 2010–2013 from forecasts that the packet does
          not print.
      - {site: Quilcene/Dabob, year: 2014, value: 2.009, reason: *as_printed}
      - {site: SE Hood Canal, year: 2014, value: 1.750, reason: *as_printed}
    thresholds:
      Mainstem Hood Canal: {critical: 2980, recovery: 15740}
      Quilcene/Dabob: {critical: 1260, recovery: 4570}
      SE Hood Canal: {critical: 340, recovery: 550}

  - notebook: run_forecast
    id: natural_coho
    species: coho
    origin: natural
    site: Hood Canal
    counted_as: December age-2 recruits
    method: regression
    predictor: tagged jacks
    measured_at: Big Beef Creek
    ages: 3
    lag: 2
    exclude:
      - broods: [1999, 2000, 2001]
        reason: Recruits per tagged jack were far higher than the co-managers expected for 2014.
    data_warnings:
      - text: >-
          The method behind the natural coho recruits of the 1988–2005 broods was under review, and
          the co-managers accepted those values for forecasting only.
    apportion:
      units: [12/12B, 12C/12D, Skokomish, 9A, 12A]
      by: spawners

  - notebook: run_forecast
    id: hatchery_coho
    species: coho
    origin: hatchery
    site: [George Adams Hatchery, Port Gamble Net Pens, Quilcene Hatchery, Quilcene Bay Net Pens]
    region: Hood Canal
    counted_as: December age-2 recruits
    method: return rate
    predictor: smolts
    ages: 3
    years: 6
    lag: 2
    data_warnings:
      - break_year: 1998
        text: >-
          Recruits of the 1995–2001 broods were recalculated and are not comparable with those of
          earlier broods.

  - notebook: joint_forecast
    id: natural_chum
    title: Natural fall chum
    species: fall chum
    origin: natural
    site: Hood Canal
    counted_as: run entering Washington waters
    forecast_from: tribal_natural_chum
    forecaster: Tribal
    weights: {Tribal: 0.5, WDFW: 0.5}
    reason: The co-managers agreed to give the two natural forecasts equal weight.
    apportion: &chum_units
      units: [9A, 12, 12A, 12B, 12C, 82G, 12D]
      by: percent of spawners
    add: {Off-station releases: off_station_chum}

  - notebook: joint_forecast
    id: hatchery_chum
    title: Hatchery fall chum
    species: fall chum
    origin: hatchery
    site: [Little Boston, Hoodsport, George Adams/McKernan, Enetai, 12D augmentation]
    region: Hood Canal
    forecast_from: tribal_hatchery_chum
    forecaster: Tribal
    weights: {Tribal: 0.5, WDFW: 0.5}
    reason: The two hatchery forecasts were also weighted equally by agreement.
    partner_only: 12D augmentation

  - notebook: forecast_summary
    id: overview
    title: Forecasts by management unit, and inputs to FRAM
    forecasts: [chinook, summer_chum, natural_coho, hatchery_coho, natural_chum, hatchery_chum]
    model: FRAM
    model_input: Age 3
    model_factor:
      value: 0.924
      reason: >-
        This factor converts December age-2 recruits to age 3. It is not printed in the packet and
        was solved from the packet's nine model inputs.

  - notebook: run_forecast
    id: tribal_natural_chum
    title: Tribal forecast of natural fall chum
    species: fall chum
    origin: natural
    site: Hood Canal
    headline: false
    method: return rate
    predictor: spawners
    ages: [3, 4, 5]
    lag: 2
    exclude:
      - broods: 1983
        ages: [3, 4]
        brood_total: true
        reason: &named Outliers named in the packet's text.
      - {broods: 1989, ages: 5, reason: *named}
      - broods: [1981, 2000]
        ages: 4
        reason: &unnamed >-
          The packet marks outliers in bold, which the scanned text lost. These were identified from
          its printed means.
    apportion: *chum_units

  - notebook: run_forecast
    id: tribal_hatchery_chum
    title: Tribal forecast of hatchery fall chum
    species: fall chum
    origin: hatchery
    site: [Little Boston, Hoodsport, George Adams/McKernan, Enetai]
    region: Hood Canal
    headline: false
    method: return rate
    predictor: pounds released
    ages: [3, 4, 5]
    years: 10
    lag: 2
    rates_from:
      site: Hoodsport
      reason: The packet has no returns for this hatchery.
    data_warnings:
      - site: Hoodsport
        text: Problems in run reconstruction have biased the Hoodsport fall chum returns low.
      - site: George Adams/McKernan
        text: Run reconstruction may have biased the George Adams/McKernan fall chum returns high.
    exclude:
      - site: Hoodsport
        broods: 1972
        ages: 5
        reason: Omitted from the packet's long-term means, and earlier than the broods averaged.
      - {site: George Adams/McKernan, broods: 1999, ages: [4, 5], brood_total: true, reason: *named}
      - {site: George Adams/McKernan, broods: 2000, ages: 4, reason: *named}
      - {site: George Adams/McKernan, broods: 2005, ages: 4, reason: *unnamed}
      - {site: George Adams/McKernan, broods: 2007, ages: 4, brood_total: true, reason: *unnamed}

  - notebook: run_forecast
    id: off_station_chum
    title: Fall chum released off station
    species: fall chum
    site: [9A off-station, 12 off-station, 12A off-station, 12B off-station, 12C off-station,
           82G off-station, 12D off-station]
    region: Off-station releases
    headline: false
    method: return rate
    predictor: pounds released
    ages: [3, 4, 5]
    years: 10
    lag: 2
    rates_from:
      site: Hoodsport
      multiplier: 0.5
      reason: Egg boxes and fry plants were credited with half the hatchery's return rates.
