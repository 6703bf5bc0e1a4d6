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
    site: [Little Anderson, Big Beef, Seabeck, Stavis]

  - notebook: weir_smolts

  - notebook: trap_summary

  - notebook: coho_escapement
    smolts_from: [weir_smolts]
    carry_over:
      - weir: Big Beef
        creeks: [Little Anderson, Seabeck, Stavis]
        name: Three Hood Canal creeks
        natural_share: pooled
      - weir: Abernathy
        creeks: [Mill, Germany]

  - notebook: marine_survival
    returns_from: coho_escapement

  - notebook: weir_runs
    id: adult_chum
    species: chum
    runs: {summer: 2008-08-01, fall: 2008-10-15}

  - notebook: carried_results
