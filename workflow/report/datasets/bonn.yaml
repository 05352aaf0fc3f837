title: Bonn
credit: >-
  Andrzejak et al. 2001, Physical Review E 64, 061907; doi:10.34810/data490. CC BY 4.0, for research
  and education only.
caveats:
  - Bonn names no patients, so recordings of one person stand on both sides of every split.
  - Its healthy sets are scalp EEG and the others intracranial. Every accuracy on it is optimistic.
