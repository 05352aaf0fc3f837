properties:
  controls: &people {type: integer, minimum: 0, maximum: 500}
  patients: *people
  band: {enum: [delta, theta, alpha, beta, gamma]}
  electrode:
    enum: [Fp1, Fp2, F7, F3, Fz, F4, F8, T7, C3, Cz, C4, T8, P7, P3, Pz, P4, P8, O1, O2]
  first_section: &section {type: string, pattern: '^(POST )?HV (0:30|[1-3]:[03]0|4:00)$'}
  last_section: *section
  effect: {type: number, minimum: 0, maximum: 10}
