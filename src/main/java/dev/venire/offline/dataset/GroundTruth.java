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

/** The labels that came with a submission, in its metadata: judges never see them there. */
public final class GroundTruth {
    public static final String KEY = "ground_truth";

    private GroundTruth() {}

    /**
     * Answers by criterion. {@code ground_truth} is an object by id, a list in the contract's order, or the one label of a
     * contract with one judged criterion. A spreadsheet has a column {@code ground_truth_ID} for each.
     */
    public static Map<String, Integer> of(GradeRequest request, CompiledContract contract) {
        Map<String, Value> metadata = request.getMetadata().getFieldsMap();
        Map<String, Value> given =
                new HashMap<>(byId(metadata.getOrDefault(KEY, Value.getDefaultInstance()), contract));
        metadata.forEach((key, value) -> {
            if (key.startsWith(KEY + "_") && !key.equals(KEY + "_reasons")) {
                given.put(key.substring(KEY.length() + 1), value);
            }
        });
        Map<String, Integer> answers = new HashMap<>();
        given.forEach((id, value) -> {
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
                        Fields.one(
                                KEY + "." + id,
                                () -> criterion
                                        .scale()
                                        .answerOf(criterion.scale().equals(Scale.BINARY) ? asVerdict(label) : label)));
            }
        });
        return answers;
    }

    private static Map<String, Value> byId(Value truth, CompiledContract contract) {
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

    private static CompiledCriterion criterionNamed(String id, CompiledContract contract) {
        return Stream.concat(
                        contract.criteria().stream().filter(each -> each.id().equals(id)),
                        contract.criteria().stream()
                                .filter(each -> KeyNames.of(each.id()).equals(KeyNames.of(id))))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        KEY,
                        UnknownNames.unknown(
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
