package dev.venire.offline.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.offline.rows.LenientObject;
import dev.venire.offline.rows.SheetReader;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.input.UnknownNames;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Choice;
import dev.venire.v1.Contract;
import dev.venire.v1.Criterion;
import dev.venire.v1.ExactMatch;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads a rubric from a spreadsheet with one row for each criterion. With a {@code task_id} column, the sheet can hold
 * many tasks.
 */
final class RubricSheet {
    private static final String[] REQUIREMENT_COLUMNS = {
        "requirement", "criterion", "criteria", "description", "semantic_prompt"
    };
    private static final String[] WEIGHT_COLUMNS = {"weight", "points"};
    private static final String[] ID_COLUMNS = {"id", "criterion_id", "name"};
    private static final String[] OTHER_COLUMNS = {
        "exact_match",
        "options",
        "scale",
        "aggregation",
        "tags",
        "policy",
        "task_id",
        "task_prompt",
        "reference_answer",
        "pass_threshold"
    };
    private static final Set<String> KNOWN_COLUMNS = Stream.of(
                    REQUIREMENT_COLUMNS, WEIGHT_COLUMNS, ID_COLUMNS, OTHER_COLUMNS)
            .flatMap(Arrays::stream)
            .collect(Collectors.toSet());

    private static final Pattern TOTAL_ROW_NAME = Pattern.compile("(?i)(grand |sub ?)?(total|sum)s?:?");

    private final Map<String, Contract.Builder> contracts = new LinkedHashMap<>();
    private final boolean weighted;
    private String currentTask = Dataset.ANY_TASK;

    private RubricSheet(boolean weighted) {
        this.weighted = weighted;
    }

    /** A bad row stops the import, because every score would be wrong without that criterion. */
    static Dataset read(Path file) {
        Set<String> required = Stream.concat(Stream.of(REQUIREMENT_COLUMNS), Stream.of("exact_match"))
                .collect(Collectors.toSet());
        SheetReader sheet = SheetReader.find(file, required, KNOWN_COLUMNS)
                .orElseThrow(() -> new InvalidInputException(
                        file.toString(), "is not JSON or YAML, and has no header with a requirement column"));
        List<String> unknown = sheet.columns().stream()
                .filter(column -> !KNOWN_COLUMNS.contains(column))
                .toList();
        RubricSheet rubric = new RubricSheet(!Collections.disjoint(sheet.columns(), List.of(WEIGHT_COLUMNS)));
        if (!unknown.isEmpty() && !rubric.weighted) {
            throw new InvalidInputException(
                    file.toString(),
                    "has no weight column, and an " + UnknownNames.message("column", unknown.get(0), KNOWN_COLUMNS));
        }
        try (Stream<Row<JsonNode>> rows = sheet.rows()) {
            rows.forEachOrdered(row -> {
                JsonNode cells = row.orThrow();
                DocumentReader.withSource(
                        row.origin(), () -> rubric.add(new LenientObject(cells, sheet.mayUseDecimalCommas())));
            });
        }
        if (rubric.contracts.isEmpty()) {
            throw new InvalidInputException(file.toString(), "has no criteria below its header");
        }
        Map<String, Contract> valid = new LinkedHashMap<>();
        rubric.contracts.forEach((id, contract) -> valid.put(
                id,
                DocumentReader.withSource(
                        file + (id.isEmpty() ? "" : ": task " + id), () -> Dataset.buildValidated(contract))));
        return new Dataset(
                "a rubric as a spreadsheet",
                valid,
                null,
                unknown.stream()
                        .map(column -> "the column " + InvalidInputException.quote(column) + " is ignored")
                        .toList());
    }

    /**
     * Adds a row to its task's contract. A blank task id continues the task above, which is how merged cells are saved.
     */
    private Contract.Builder add(LenientObject row) {
        currentTask = row.trimmedText("task_id").orElse(currentTask);
        if (!currentTask.isEmpty() && contracts.containsKey(Dataset.ANY_TASK)) {
            throw new InvalidInputException("task_id", "is set here, but the rows above have no task id");
        }
        Contract.Builder contract = contracts.computeIfAbsent(currentTask, id -> Contract.newBuilder());
        row.trimmedText("task_prompt")
                .map(text -> requireConsistent("task_prompt", contract.getTaskPrompt(), text))
                .ifPresent(contract::setTaskPrompt);
        row.trimmedText("reference_answer")
                .map(text -> requireConsistent("reference_answer", contract.getReferenceAnswer(), text))
                .ifPresent(contract::setReferenceAnswer);
        row.number("pass_threshold").ifPresent(contract::setPassThreshold);
        Criterion criterion = criterion(row, contract.getCriteriaCount() + 1);
        if (contract.getCriteriaList().stream()
                .anyMatch(earlier -> earlier.getId().equals(criterion.getId()))) {
            throw new InvalidInputException("id", "duplicate id " + InvalidInputException.quote(criterion.getId()));
        }
        boolean namedTotal = TOTAL_ROW_NAME.matcher(criterion.getId()).matches()
                || TOTAL_ROW_NAME.matcher(criterion.getRequirement()).matches();
        double weightAbove = contract.getCriteriaList().stream()
                .mapToDouble(Criterion::getWeight)
                .sum();
        if (namedTotal && contract.getCriteriaCount() > 1 && Math.abs(criterion.getWeight() - weightAbove) < 1e-6) {
            throw new InvalidInputException(
                    "", "looks like the total of the rows above; delete it, or give it another name");
        }
        return contract.addCriteria(criterion);
    }

    private Criterion criterion(LenientObject row, int number) {
        ObjectNode settings = JsonNodeFactory.instance.objectNode();
        Stream.of("scale", "aggregation", "policy", "name")
                .forEach(key -> row.trimmedText(key).ifPresent(value -> settings.put(key, value)));
        Criterion.Builder criterion = ProtoJson.read(settings, Criterion.getDefaultInstance()).orThrow().toBuilder()
                .setId(row.trimmedText(ID_COLUMNS).orElse("c" + number))
                .setWeight(weighted ? row.requireNumber(WEIGHT_COLUMNS) : 1)
                .addAllTags(Splitter.on(CharMatcher.anyOf(",;|"))
                        .trimResults()
                        .omitEmptyStrings()
                        .split(row.text("tags").orElse("")))
                .addAllOptions(Fields.readEach(
                        "options",
                        Splitter.on('|')
                                .trimResults()
                                .omitEmptyStrings()
                                .split(row.text("options").orElse("")),
                        option -> option(option, row)));
        return row.trimmedText("exact_match")
                .map(reference ->
                        criterion.setExactMatch(ExactMatch.newBuilder().setReference(reference)))
                .orElseGet(() -> criterion.setRequirement(
                        row.requireText(REQUIREMENT_COLUMNS).strip()))
                .build();
    }

    private static Choice option(String text, LenientObject row) {
        int equals = text.lastIndexOf('=');
        if (equals < 0) {
            throw new InvalidInputException("", "write options as Poor=0 | Good=1 | Unclear=NA");
        }
        Choice.Builder choice =
                Choice.newBuilder().setLabel(text.substring(0, equals).strip());
        String value = text.substring(equals + 1).strip();
        return (value.matches("(?i)n/?a") ? choice.setNotApplicable(true) : choice.setValue(row.parseNumber(value)))
                .build();
    }

    /** Returns the text, after checking that it does not conflict with an earlier row of the same task. */
    private static String requireConsistent(String column, String earlier, String text) {
        if (!earlier.isEmpty() && !earlier.equals(text)) {
            throw new InvalidInputException(column, "differs from that of an earlier row of the same task");
        }
        return text;
    }
}
