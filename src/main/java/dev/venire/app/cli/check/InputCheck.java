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

/**
 * {@code venire check PATH}: validates every row, lints the contracts and estimates the cost, without calling a judge.
 */
final class InputCheck {
    /** A number suits every check but {@code choice}, which needs a letter. */
    private static final List<String> PLACEHOLDER_ANSWERS = List.of("0", "A");

    private final Setup setup;
    private final InputOptions input;
    private final DryRun dryRun;
    private final UsageEstimate estimate = new UsageEstimate();
    private final List<String> problems = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private int rowCount;
    private int invalidCount;

    InputCheck(Setup setup, InputOptions input) {
        this.setup = setup;
        this.input = input;
        this.dryRun = new DryRun(setup.configuration(), setup.compiledContracts());
    }

    static void printWarnings(Collection<String> warnings) {
        warnings.stream().limit(Diagnostics.MAX_WARNINGS).forEach(warning -> System.out.println("warning: " + warning));
        if (warnings.size() > Diagnostics.MAX_WARNINGS) {
            System.out.println("warning: and " + (warnings.size() - Diagnostics.MAX_WARNINGS) + " more");
        }
    }

    int run(Path path, Dataset dataset) {
        warnings.addAll(ContractLinter.lint(dataset));
        Optional<Workload> workload = input.workload(dataset, path);
        try (Stream<Row<GradeRequest>> requests =
                workload.map(input::requests).orElseGet(() -> placeholderRows(dataset))) {
            requests.forEachOrdered(row -> add(row, dataset.contracts().isEmpty()));
        }
        TextTable table = new TextTable().row("Format", dataset.format());
        if (!dataset.contracts().isEmpty()) {
            table.row(
                    "Contracts",
                    dataset.contracts().size() + ", with "
                            + dataset.contracts().values().stream()
                                    .mapToInt(Contract::getCriteriaCount)
                                    .sum() + " criteria");
        }
        table.row(
                "Submissions",
                workload.isEmpty()
                        ? "none; the estimate is for one empty submission to each contract"
                        : (rowCount - invalidCount) + " valid of " + rowCount);
        System.out.print(withEstimate(table));
        estimate.blindJudges()
                .forEach(judge -> warnings.add(
                        "judge " + judge + " cannot see an attachment; see its `images` and `pdfs` settings"));
        printWarnings(warnings);
        problems.forEach(problem -> Diagnostics.error(problem));
        return invalidCount > 0 ? ExitCodes.BAD_INPUT : 0;
    }

    /** Makes one empty submission for each contract. */
    private Stream<Row<GradeRequest>> placeholderRows(Dataset dataset) {
        return dataset.contracts().values().stream().map(this::placeholderRow);
    }

    /**
     * A contract with no reference answer of its own gets a placeholder for the one that each request would supply: the
     * first that its checks can read.
     */
    private Row<GradeRequest> placeholderRow(Contract contract) {
        boolean isTemplate = contract.getReferenceAnswer().isEmpty() && contract.getReferenceAnswersCount() == 0;
        String referenceAnswer = isTemplate
                ? PLACEHOLDER_ANSWERS.stream()
                        .filter(answer -> DryRun.canRead(contract, answer))
                        .findFirst()
                        .orElse(PLACEHOLDER_ANSWERS.get(0))
                : "";
        return Row.of(input.withDefaultPolicy(GradeRequest.newBuilder()
                .setContract(contract)
                .setReferenceAnswer(referenceAnswer)
                .setSubmission(Submission.getDefaultInstance())
                .build()));
    }

    private void add(Row<GradeRequest> row, boolean hasOwnContract) {
        rowCount++;
        boolean hasPolicies = !setup.configuration().policies().isEmpty();
        Optional<InvalidInputException> problem = dryRun.findProblem(row)
                .filter(found -> hasPolicies || !found.location().endsWith("policy"));
        if (problem.isPresent()) {
            if (++invalidCount <= Diagnostics.MAX_WARNINGS) {
                problems.add(String.valueOf(problem.get().getMessage()));
            }
            return;
        }
        if (hasOwnContract && warnings.size() <= Diagnostics.MAX_WARNINGS) {
            warnings.addAll(ContractLinter.lint(row.value().getContract()));
        }
        GradeRequest request = row.value();
        warnings.addAll(ContractLinter.lintReferenceAnswers(request, setup.contractOf(request)));
        if (hasPolicies) {
            dryRun.addToEstimate(estimate, request);
        }
    }

    private TextTable withEstimate(TextTable table) {
        if (setup.configuration().policies().isEmpty()) {
            return table.row("Estimate", "needs a configuration, given with --config");
        }
        Usage low = estimate.min();
        Usage high = estimate.max();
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
