- id: owl-lite-check
  name: owl-lite check
  description: Fails if an ontology is inconsistent or has an unsatisfiable class, and says why.
  entry: owl-lite check --each
  language: python
  files: (?i)\.(owl|owx|ofn|omn|obo|ttl|rdf)$
  require_serial: true # the reasoner has threads of its own
