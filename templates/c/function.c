{{ self.description() }}
{{ self.definition() }}
