package dev.venire.app.cli.check;

import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.ExitCodes;
import dev.venire.app.cli.common.InputOptions;
import dev.venire.app.cli.common.TextTable;
import dev.venire.app.engine.Setup;
import dev.venire.offline.dataset.ContractLinter;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.dryrun.DryRun;
import dev.venire.offline.dryrun.UsageEstimate;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import dev.venire.v1.Usage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** {@code venire check PATH}. */
final class InputCheck {
    private final Setup setup;
    private final InputOptions input;
    private final DryRun dryRun;
    private final UsageEstimate estimate = new UsageEstimate();
    private final List<String> problems = new ArrayList<>();
    private final Set<String> slips = new LinkedHashSet<>();
    private int rows;
    private int invalid;

    InputCheck(Setup setup, InputOptions input) {
        this.setup = setup;
        this.input = input;
        this.dryRun = new DryRun(setup.configuration(), setup.compiledContracts());
    }

    static void warn(Collection<String> warnings) {
        warnings.stream().limit(Diagnostics.MAX_WARNINGS).forEach(warning -> System.out.println("warning: " + warning));
        if (warnings.size() > Diagnostics.MAX_WARNINGS) {
            System.out.println("warning: and " + (warnings.size() - Diagnostics.MAX_WARNINGS) + " more");
        }
    }

    int run(Path path, Dataset imported) {
        slips.addAll(ContractLinter.in(imported));
        Optional<Workload> workload = input.workload(imported, path);
        try (Stream<Row<GradeRequest>> requests =
                workload.map(input::requests).orElseGet(() -> oneForEachTask(imported))) {
            requests.forEachOrdered(row -> add(row, imported.contracts().isEmpty()));
        }
        TextTable table = new TextTable().row("Format", imported.format());
        if (!imported.contracts().isEmpty()) {
            table.row(
                    "Contracts",
                    imported.contracts().size() + ", with "
                            + imported.contracts().values().stream()
                                    .mapToInt(Contract::getCriteriaCount)
                                    .sum() + " criteria");
        }
        table.row(
                "Submissions",
                workload.isEmpty()
                        ? "none; the estimate is for one empty submission to each contract"
                        : (rows - invalid) + " valid of " + rows);
        System.out.print(estimate(table));
        estimate.blindJudges()
                .forEach(judge -> slips.add(
                        "judge " + judge + " cannot see an attachment; see its `images` and `pdfs` settings"));
        warn(slips);
        problems.forEach(problem -> Diagnostics.error(problem));
        return invalid > 0 ? ExitCodes.BAD_INPUT : 0;
    }

    /** A template gets a stand-in for the reference answer that each request would supply. */
    private Stream<Row<GradeRequest>> oneForEachTask(Dataset imported) {
        return imported.contracts().values().stream()
                .map(contract -> Row.of(input.withPolicy(GradeRequest.newBuilder()
                        .setContract(contract)
                        .setReferenceAnswer(contract.getReferenceAnswer().isEmpty() ? "0" : "")
                        .setSubmission(Submission.getDefaultInstance())
                        .build())));
    }

    private void add(Row<GradeRequest> row, boolean hasOwnContract) {
        rows++;
        boolean judgesKnown = !setup.configuration().policies().isEmpty();
        Optional<InvalidInputException> problem = dryRun.problemWith(row)
                .filter(found -> judgesKnown || !found.place().endsWith("policy"));
        if (problem.isPresent()) {
            if (++invalid <= Diagnostics.MAX_WARNINGS) {
                problems.add(String.valueOf(problem.get().getMessage()));
            }
            return;
        }
        if (hasOwnContract && slips.size() <= Diagnostics.MAX_WARNINGS) {
            slips.addAll(ContractLinter.in(row.value().getContract()));
        }
        GradeRequest request = row.value();
        ContractLinter.inAnswer(request.getReferenceAnswer(), setup.contractOf(request))
                .ifPresent(slips::add);
        if (judgesKnown) {
            dryRun.addTo(estimate, request);
        }
    }

    private TextTable estimate(TextTable table) {
        if (setup.configuration().policies().isEmpty()) {
            return table.row("Estimate", "needs a configuration, given with --config");
        }
        Usage low = estimate.least();
        Usage high = estimate.most();
        return table.row(
                        "Judge calls",
                        low.getJudgeCalls() + " if every jury agrees, and " + high.getJudgeCalls()
                                + " if every judge is asked")
                .row("Input tokens", "about " + low.getInputTokens() + " to " + high.getInputTokens())
                .row(
                        "Cost",
                        high.hasCostUsd()
                                ? String.format(
                                        Locale.ROOT,
                                        "about $%.4f to $%.4f, without reasoning, retries or spot checks",
                                        low.getCostUsd(),
                                        high.getCostUsd())
                                : "unknown: a judge has no price");
    }
}
