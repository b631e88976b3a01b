"""Topologies from other tools' formats.

A reader (`railjson`, `railml2`, `railml3`) only translates its format into a `Draft`. `assembly` turns
any draft into a document, with `network` for the graph, `speeds`, and `roles` for what formats leave unsaid.
"""
