format: 1
title: Juvenile salmon in the Duckabush River, 2014
subtitle: Abundance, stock composition and freshwater survival
authors: Recomputed by the reportkit project
date: December 2026
season: 2014
notice: >-
  This is a recomputation from data of the Washington Department of Fish and Wildlife, printed in
  J. Weinheimer (2015), Mid-Hood Canal Juvenile Salmonid Evaluation: Duckabush River 2014, report
  FPA 15-05. It is not a publication of that department, which has not reviewed it. The tables were
  transcribed by a model from OCR text.

# The tables of broods and of fry and parr already give these years.
leave_out: [tbl:chum_genetics.years, tbl:chinook_life_history.years]

chapters:
  - notebook: chum_genetics
    species: chum
    assignment_accuracy:
      summer: 0.99
      fall: 0.95
    fecundity: 2500
    males_per_female: 1.3

  - notebook: chinook_life_history
    species: chinook
    fecundity: 5000
    males_per_female: 1.5
    round_females: true

  - notebook: smolt_production
    id: pink
    species: pink
    fecundity: 1800
    males_per_female: 1

  - notebook: smolt_production
    id: coho
    species: coho

  - notebook: smolt_production
    id: steelhead
    species: steelhead
