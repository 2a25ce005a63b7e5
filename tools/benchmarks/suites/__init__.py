"""Each module here is a suite of tools/bench, named after its file.

Its docstring is its line in --help, and it has one function:

    def run(timer: Timer, report: Report) -> None:
        roads = workloads.real("porto")
        libsvd, peer = timer.compare(contenders.ours(roads), contenders.boost(roads))
        table = report.table("What was timed.", "Input", "libsvd", "Boost")
        table.add(roads.label, seconds(libsvd.seconds), seconds(peer.seconds))
        report.at_least("Speed over Boost's", peer.seconds / libsvd.seconds, 4)

Any command can be a Contender. A suite installs the packages it needs with folders.install.
Its tables go to docs/performance.md if that has its markers, `<!-- bench NAME -->` and
`<!-- end -->`; its asides and targets never do.
"""
