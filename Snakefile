include: "workflow/Snakefile"


# An included file's first rule does not become the default, so this file names it again.
rule default:
    default_target: True
    input:
        rules.all.input,
