package dev.venire.app.cli.grade;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.venire.app.cli.common.CommandRuntime;
import dev.venire.app.cli.common.ProgressBar;
import dev.venire.app.cli.common.TextTable;
import dev.venire.app.engine.Engine;
import dev.venire.app.engine.Setup;
import dev.venire.grading.criteria.SpotChecks;
import dev.venire.offline.dryrun.DryRun;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Usage;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** Grades rows with an {@link Engine} in this process. */
public final class LocalBackend implements GradingBackend {
    private static final int MAX_BUFFERED_GRADES = 64;

    private final Setup setup;
    private final DryRun dryRun;
    private final TextTable summaryLines = new TextTable();

    public LocalBackend(Setup setup) {
        this.setup = setup;
        this.dryRun = new DryRun(setup.configuration(), setup.compiledContracts());
    }

    @Override
    public Optional<InvalidInputException> problemWith(Row<GradeRequest> row) {
        return dryRun.findProblem(row);
    }

    @Override
    public Optional<String> fingerprint(Row<GradeRequest> row) {
        return dryRun.fingerprint(row);
    }

    @Override
    public void grade(List<Row<GradeRequest>> rows, ProgressBar progress, Consumer<Grade> listener) {
        try (Engine engine = new Engine(CommandRuntime.vertx(), setup)) {
            Multi<Row<GradeRequest>> requests =
                    Multi.createFrom().items(rows::stream).runSubscriptionOn(Infrastructure.getDefaultWorkerPool());
            int done = 0;
            for (Grade grade : engine.streams()
                    .grade(Caller.ANONYMOUS, requests)
                    .subscribe()
                    .asIterable(MAX_BUFFERED_GRADES, ConcurrentLinkedQueue::new)) {
                listener.accept(grade);
                progress.update(++done);
            }
            awaitSpotChecks(engine.spotChecks());
        }
    }

    @Override
    public String summaryLines() {
        return summaryLines.toString();
    }

    private void awaitSpotChecks(SpotChecks checks) {
        while (!checks.isIdle()) {
            Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(20));
        }
        checks.agreement()
                .forEach((policy, agreement) -> summaryLines.row(
                        "Spot checks",
                        agreement.trials() == 0
                                ? "none under " + policy
                                : String.format(
                                        Locale.ROOT,
                                        "%.1f%% of %.0f agreed under %s (%.1f%% to %.1f%%)",
                                        100 * agreement.value(),
                                        agreement.trials(),
                                        policy,
                                        100 * agreement.low(),
                                        100 * agreement.high())));
        Usage usage = checks.usage();
        if (usage.getJudgeCalls() > 0) {
            summaryLines.row(
                    "",
                    usage.getJudgeCalls() + " more calls"
                            + (usage.hasCostUsd()
                                    ? String.format(Locale.ROOT, ", for $%.4f", usage.getCostUsd())
                                    : ""));
        }
    }

    @Override
    public Contract contractOf(Grade grade) {
        return setup.contracts().getOrDefault(grade.getContractName(), Contract.getDefaultInstance());
    }
}
