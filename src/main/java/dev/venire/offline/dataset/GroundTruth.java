package dev.venire.offline.dataset;

import com.google.protobuf.Value;
import dev.venire.offline.rows.KeyNames;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Scale;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.GradeRequest;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the true labels of a submission. They are kept in its metadata, which judges never see. */
public final class GroundTruth {
    public static final String KEY = "ground_truth";

    private GroundTruth() {}

    /**
     * Returns each label as an answer on its criterion's scale, by criterion id.
     *
     * <p>{@code ground_truth} may be an object keyed by criterion id, a list in the contract's order, or a single label
     * if the contract has one judged criterion. A spreadsheet has a {@code ground_truth_ID} column for each criterion
     * instead.
     */
    public static Map<String, Integer> of(GradeRequest request, CompiledContract contract) {
        Map<String, Value> metadata = request.getMetadata().getFieldsMap();
        Map<String, Value> labelsById =
                new HashMap<>(labelsByCriterion(metadata.getOrDefault(KEY, Value.getDefaultInstance()), contract));
        metadata.forEach((key, value) -> {
            if (key.startsWith(KEY + "_") && !key.equals(KEY + "_reasons")) {
                labelsById.put(key.substring(KEY.length() + 1), value);
            }
        });
        Map<String, Integer> answers = new HashMap<>();
        labelsById.forEach((id, value) -> {
            CompiledCriterion criterion = criterionNamed(id, contract);
            String label =
                    switch (value.getKindCase()) {
                        case BOOL_VALUE -> Boolean.toString(value.getBoolValue());
                        case NUMBER_VALUE ->
                            BigDecimal.valueOf(value.getNumberValue())
                                    .stripTrailingZeros()
                                    .toPlainString();
                        default -> value.getStringValue().strip();
                    };
            if (!label.isEmpty()) {
                answers.put(
                        criterion.id(),
                        Fields.read(
                                KEY + "." + id,
                                () -> criterion
                                        .scale()
                                        .answerOf(criterion.scale().equals(Scale.BINARY) ? asVerdict(label) : label)));
            }
        });
        return answers;
    }

    private static Map<String, Value> labelsByCriterion(Value truth, CompiledContract contract) {
        if (truth.hasStructValue() || truth.hasNullValue() || truth.getKindCase() == Value.KindCase.KIND_NOT_SET) {
            return truth.getStructValue().getFieldsMap();
        }
        List<Value> labels = truth.hasListValue() ? truth.getListValue().getValuesList() : List.of(truth);
        List<? extends CompiledCriterion> criteria =
                labels.size() == contract.criteria().size()
                        ? contract.criteria()
                        : contract.judged().toList();
        if (labels.size() != criteria.size()) {
            throw new InvalidInputException(
                    KEY,
                    "has " + labels.size() + " labels for "
                            + contract.criteria().size() + " criteria");
        }
        return IntStream.range(0, labels.size())
                .boxed()
                .collect(Collectors.toMap(i -> criteria.get(i).id(), labels::get));
    }

    /** Prefers an exact match of the id. It falls back to the normalized id, because column names are normalized. */
    private static CompiledCriterion criterionNamed(String id, CompiledContract contract) {
        return Stream.concat(
                        contract.criteria().stream().filter(each -> each.id().equals(id)),
                        contract.criteria().stream()
                                .filter(each -> KeyNames.normalize(each.id()).equals(KeyNames.normalize(id))))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        KEY,
                        UnknownNames.message(
                                "criterion",
                                id,
                                contract.criteria().stream()
                                        .map(CompiledCriterion::id)
                                        .toList())));
    }

    private static String asVerdict(String label) {
        return label.matches("(?i)1(\\.0)?|true|yes|pass")
                ? "MET"
                : label.matches("(?i)0(\\.0)?|false|no|fail") ? "UNMET" : label;
    }
}
