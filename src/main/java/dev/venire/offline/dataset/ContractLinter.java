package dev.venire.offline.dataset;

import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contract;
import dev.venire.v1.Contract.CannotAssess;
import dev.venire.v1.Criterion;
import dev.venire.v1.ExactMatch;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Warns of what is valid in a contract but probably not meant. */
public final class ContractLinter {
    private static final Pattern FORMATTED_NUMBER =
            Pattern.compile("-?(\\d+[.,]0+|[1-9]\\d{0,2}([,\\h]\\d{3}){1,6}|\\d(\\.\\d+)?[eE][-+]\\d+)");
    private static final String FORMATTED_NUMBER_SLIP =
            "an exact match on a formatted number, such as 1,945 or 7.0, fails 1945 or 7; a `number` check passes both";

    /** What pandas writes for a gap, and what a spreadsheet writes for a formula that failed. */
    private static final Pattern NO_ANSWER = Pattern.compile("(?i)nan|#(N/A|NAME\\?|(DIV/0|NULL|NUM|REF|VALUE)!)");

    private ContractLinter() {}

    /** The file's own warnings, then the contracts'. One that many contracts share is given once. */
    public static List<String> in(Dataset imported) {
        Map<String, List<String>> tasksBySlip = new LinkedHashMap<>();
        imported.contracts()
                .forEach((task, contract) -> in(contract)
                        .forEach(slip -> tasksBySlip
                                .computeIfAbsent(slip, unused -> new ArrayList<>())
                                .add(task)));
        List<String> warnings = new ArrayList<>(imported.warnings());
        tasksBySlip.forEach((slip, tasks) -> warnings.add(
                tasks.get(0).isEmpty()
                        ? slip
                        : "task " + InvalidInputException.quote(tasks.get(0))
                                + (tasks.size() > 1 ? " and " + (tasks.size() - 1) + " more" : "") + ": " + slip));
        return warnings;
    }

    public static List<String> in(Contract contract) {
        List<Criterion> criteria = contract.getCriteriaList();
        List<String> slips = new ArrayList<>();
        BigDecimal credit = credit(contract);
        // Weights on another scale are fine. These look like percentages that have gone wrong.
        if (!contract.getUnclamped()
                && credit.doubleValue() > 50
                && credit.doubleValue() < 150
                && credit.doubleValue() != 100) {
            slips.add(notHundred(credit));
        }
        if (criteria.stream()
                .anyMatch(criterion -> criterion.getExactMatch().getModeValue() >= ExactMatch.Mode.WORD_VALUE)) {
            slips.add("a WORD or SUBSTRING match passes an answer that lists every candidate; train on EQUAL");
        }
        if (criteria.stream()
                .anyMatch(criterion -> FORMATTED_NUMBER
                        .matcher(criterion.getExactMatch().getReference())
                        .matches())) {
            slips.add(FORMATTED_NUMBER_SLIP);
        }
        if (contract.getCannotAssess() == CannotAssess.SKIP) {
            slips.add("under SKIP, a submission gains by making hard criteria unassessable; train on FAIL");
        }
        if (criteria.stream().anyMatch(criterion -> criterion.hasWeight() && criterion.getWeight() == 0)) {
            slips.add("a criterion has a weight of 0, so it cannot change the score");
        }
        List<String> requirements = criteria.stream()
                .filter(Criterion::hasRequirement)
                .map(Criterion::getRequirement)
                .toList();
        if (Set.copyOf(requirements).size() < requirements.size()) {
            slips.add("two criteria have the same requirement");
        }
        return slips;
    }

    /** Of the answer that a request gives a template. A column of numbers that was saved as text has these. */
    public static Optional<String> inAnswer(String referenceAnswer, Contract contract) {
        boolean matched = contract.getCriteriaList().stream()
                .anyMatch(criterion -> criterion.hasExactMatch()
                        && criterion.getExactMatch().getReference().isEmpty());
        if (NO_ANSWER.matcher(referenceAnswer).matches()) {
            return Optional.of(
                    "a reference_answer is the text " + referenceAnswer + ", which may stand for a missing one");
        }
        return matched && FORMATTED_NUMBER.matcher(referenceAnswer).matches()
                ? Optional.of(FORMATTED_NUMBER_SLIP)
                : Optional.empty();
    }

    public static BigDecimal credit(Contract contract) {
        return contract.getCriteriaList().stream()
                .map(criterion -> BigDecimal.valueOf(criterion.hasWeight() ? Math.max(0, criterion.getWeight()) : 1))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    public static String notHundred(BigDecimal credit) {
        return "the positive weights sum to " + credit.stripTrailingZeros().toPlainString()
                + ", not 100; scores are shares of that sum";
    }
}
