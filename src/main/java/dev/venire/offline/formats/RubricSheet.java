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

/** Reads a rubric from a spreadsheet: a row for each criterion, and with a {@code task_id} column, many tasks. */
final class RubricSheet {
    private static final String[] REQUIREMENT = {
        "requirement", "criterion", "criteria", "description", "semantic_prompt"
    };
    private static final String[] WEIGHT = {"weight", "points"};
    private static final String[] ID = {"id", "criterion_id", "name"};
    private static final String[] OTHERS = {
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
    private static final Set<String> COLUMNS =
            Stream.of(REQUIREMENT, WEIGHT, ID, OTHERS).flatMap(Arrays::stream).collect(Collectors.toSet());

    private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub ?)?(total|sum)s?:?");

    private final Map<String, Contract.Builder> contracts = new LinkedHashMap<>();
    private final boolean weighted;
    private String task = Dataset.ANY_TASK;

    private RubricSheet(boolean weighted) {
        this.weighted = weighted;
    }

    /** A bad row stops the import: without it, every score would be wrong. */
    static Dataset read(Path file) {
        Set<String> deciders =
                Stream.concat(Stream.of(REQUIREMENT), Stream.of("exact_match")).collect(Collectors.toSet());
        SheetReader sheet = SheetReader.find(file, deciders, COLUMNS)
                .orElseThrow(() -> new InvalidInputException(
                        file.toString(), "is not JSON or YAML, and has no header with a requirement column"));
        List<String> unknown = sheet.columns().stream()
                .filter(column -> !COLUMNS.contains(column))
                .toList();
        RubricSheet rubric = new RubricSheet(!Collections.disjoint(sheet.columns(), List.of(WEIGHT)));
        if (!unknown.isEmpty() && !rubric.weighted) {
            throw new InvalidInputException(
                    file.toString(),
                    "has no weight column, and an " + UnknownNames.unknown("column", unknown.get(0), COLUMNS));
        }
        try (Stream<Row<JsonNode>> rows = sheet.rows()) {
            rows.forEachOrdered(row -> {
                JsonNode cells = row.orThrow();
                DocumentReader.in(
                        row.origin(), () -> rubric.add(new LenientObject(cells, sheet.mayUseDecimalCommas())));
            });
        }
        if (rubric.contracts.isEmpty()) {
            throw new InvalidInputException(file.toString(), "has no criteria below its header");
        }
        Map<String, Contract> valid = new LinkedHashMap<>();
        rubric.contracts.forEach((id, contract) -> valid.put(
                id, DocumentReader.in(file + (id.isEmpty() ? "" : ": task " + id), () -> Dataset.valid(contract))));
        return new Dataset(
                "a rubric as a spreadsheet",
                valid,
                null,
                unknown.stream()
                        .map(column -> "the column " + InvalidInputException.quote(column) + " is ignored")
                        .toList());
    }

    /** A blank task id continues the task above, as merged cells are saved. */
    private Contract.Builder add(LenientObject row) {

        task = row.name("task_id").orElse(task);
        if (!task.isEmpty() && contracts.containsKey(Dataset.ANY_TASK)) {
            throw new InvalidInputException("task_id", "the rows above have none");
        }
        Contract.Builder contract = contracts.computeIfAbsent(task, id -> Contract.newBuilder());
        row.name("task_prompt")
                .map(text -> once("task_prompt", contract.getTaskPrompt(), text))
                .ifPresent(contract::setTaskPrompt);
        row.name("reference_answer")
                .map(text -> once("reference_answer", contract.getReferenceAnswer(), text))
                .ifPresent(contract::setReferenceAnswer);
        row.number("pass_threshold").ifPresent(contract::setPassThreshold);
        Criterion criterion = criterion(row, contract.getCriteriaCount() + 1);
        if (contract.getCriteriaList().stream()
                .anyMatch(earlier -> earlier.getId().equals(criterion.getId()))) {
            throw new InvalidInputException("id", "duplicate id " + InvalidInputException.quote(criterion.getId()));
        }
        boolean namedTotal = TOTAL.matcher(criterion.getId()).matches()
                || TOTAL.matcher(criterion.getRequirement()).matches();
        double above = contract.getCriteriaList().stream()
                .mapToDouble(Criterion::getWeight)
                .sum();
        if (namedTotal && contract.getCriteriaCount() > 1 && Math.abs(criterion.getWeight() - above) < 1e-6) {
            throw new InvalidInputException(
                    "", "looks like the total of the rows above; delete it, or give it another name");
        }
        return contract.addCriteria(criterion);
    }

    private Criterion criterion(LenientObject row, int number) {
        ObjectNode settings = JsonNodeFactory.instance.objectNode();
        Stream.of("scale", "aggregation", "policy", "name")
                .forEach(key -> row.name(key).ifPresent(value -> settings.put(key, value)));
        Criterion.Builder criterion = ProtoJson.read(settings, Criterion.getDefaultInstance()).orThrow().toBuilder()
                .setId(row.name(ID).orElse("c" + number))
                .setWeight(weighted ? row.requireNumber(WEIGHT) : 1)
                .addAllTags(Splitter.on(CharMatcher.anyOf(",;|"))
                        .trimResults()
                        .omitEmptyStrings()
                        .split(row.text("tags").orElse("")))
                .addAllOptions(Fields.each(
                        "options",
                        Splitter.on('|')
                                .trimResults()
                                .omitEmptyStrings()
                                .split(row.text("options").orElse("")),
                        option -> option(option, row)));
        return row.name("exact_match")
                .map(reference ->
                        criterion.setExactMatch(ExactMatch.newBuilder().setReference(reference)))
                .orElseGet(() ->
                        criterion.setRequirement(row.requireText(REQUIREMENT).strip()))
                .build();
    }

    private static Choice option(String written, LenientObject row) {
        int equals = written.lastIndexOf('=');
        if (equals < 0) {
            throw new InvalidInputException("", "write options as Poor=0 | Good=1 | Unclear=NA");
        }
        Choice.Builder choice =
                Choice.newBuilder().setLabel(written.substring(0, equals).strip());
        String value = written.substring(equals + 1).strip();
        return (value.matches("(?i)n/?a") ? choice.setNotApplicable(true) : choice.setValue(row.parseNumber(value)))
                .build();
    }

    private static String once(String column, String earlier, String text) {
        if (!earlier.isEmpty() && !earlier.equals(text)) {
            throw new InvalidInputException(column, "differs from that of an earlier row of the same task");
        }
        return text;
    }
}
