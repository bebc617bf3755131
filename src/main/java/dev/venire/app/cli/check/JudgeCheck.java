package dev.venire.app.cli.check;

import dev.venire.app.cli.common.CommandRuntime;
import dev.venire.app.cli.common.ExitCodes;
import dev.venire.app.cli.common.TextTable;
import dev.venire.app.engine.Engine;
import dev.venire.app.engine.Setup;
import dev.venire.offline.dryrun.JudgeProbe;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Vote;
import dev.venire.v1.Vote.Verdict;
import java.util.List;

/** {@code venire check --judges}: asks each judge one easy question, and prints how each call went. */
final class JudgeCheck {
    private JudgeCheck() {}

    static int run(Setup setup) {
        if (setup.configuration().judges().isEmpty()) {
            throw new InvalidInputException("--judges", "the configuration has no judges; name one with --config");
        }
        try (Engine engine = new Engine(CommandRuntime.vertx(), setup)) {
            List<Vote> votes =
                    JudgeProbe.probeAll(engine.judges().values()).await().indefinitely();
            TextTable table = new TextTable().row("Judge", "Model", "Result", "Detail");
            votes.forEach(vote -> table.row(
                    vote.getJudge(),
                    vote.getModel(),
                    vote.hasFailure() ? vote.getFailure().getKind() : "ok",
                    detail(vote)));
            System.out.print(table);
            return votes.stream().anyMatch(Vote::hasFailure) ? ExitCodes.SOME_FAILED : 0;
        }
    }

    private static String detail(Vote vote) {
        if (vote.hasFailure()) {
            return vote.getFailure().getMessage().substring((vote.getJudge() + ": ").length());
        }
        return Math.round(vote.getLatencyMs()) + " ms"
                + (vote.getSimulated() ? "; simulated" : "")
                + (vote.getVerdict() == Verdict.MET ? "" : "; but it got an easy question wrong")
                + (vote.getUsage().getJudgeCalls() > 1 ? "; had to be asked twice" : "")
                + (vote.getUsage().hasCostUsd() ? "" : "; its cost is unknown");
    }
}
