# The smallest study that passes through every stage.
studies:
  small:
    data:
      simulate: {kind: flanker, subjects: 2, trials: 8}
    epochs:
      conditions: {error: [wrong_left, wrong_right]}
    analyses:
      states: {measures: plv, methods: consensus, surrogates: 19}
