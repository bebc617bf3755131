package dev.venire.offline.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.offline.rows.LenientObject;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Choice;
import dev.venire.v1.Contract;
import dev.venire.v1.Contract.CannotAssess;
import dev.venire.v1.Criterion;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Reads an Autorubric rubric in any of its shapes. It applies that tool's defaults: a weight of 10, and SKIP for a
 * criterion that cannot be assessed.
 */
record AutorubricRubric(List<String> warnings) {
    private static final Set<String> KNOWN_KEYS =
            Set.of("requirement", "weight", "name", "options", "scale_type", "aggregation");

    /** The keys that mean the same here as in a Venire contract. */
    private static final Set<String> SHARED_KEYS = Set.of("criteria", "guidelines");

    Contract.Builder read(JsonNode document) {
        Contract.Builder contract = Contract.newBuilder().setCannotAssess(CannotAssess.SKIP);
        readInto(contract, document);
        return contract;
    }

    private Contract.Builder readInto(Contract.Builder contract, JsonNode node) {
        if (node.isArray()) {
            LenientObject.list(
                    "",
                    node,
                    entry -> entry.has("criteria")
                            ? entry.list("criteria", inner -> add(contract, inner))
                            : add(contract, entry));
            return contract;
        }
        LenientObject object = new LenientObject(node);
        if (object.text("guidelines").isPresent() && !contract.getGuidelines().isEmpty()) {
            throw new InvalidInputException("guidelines", "is given both beside and inside the rubric");
        }
        object.text("guidelines").ifPresent(contract::setGuidelines);
        object.keys().stream()
                .filter(name ->
                        !SHARED_KEYS.contains(name) && Contract.getDescriptor().findFieldByName(name) != null)
                .forEach(name -> warnings.add(InvalidInputException.quote(name)
                        + " is ignored, because this is read as an Autorubric rubric and not as a Venire contract"));
        String key = Stream.of("rubric", "sections", "criteria")
                .filter(object::has)
                .findFirst()
                .orElseThrow(() -> new InvalidInputException("criteria", "is required"));
        return Fields.read(key, () -> readInto(contract, object.get(key)));
    }

    /**
     * Adds a criterion. Autorubric's names are optional and need not be unique, so if the name is missing or already
     * taken, the id includes the criterion's number.
     */
    private Criterion.Builder add(Contract.Builder contract, LenientObject entry) {
        String name = entry.trimmedText("name").orElse("");
        boolean nameIsUnique = !name.isEmpty()
                && contract.getCriteriaOrBuilderList().stream()
                        .noneMatch(earlier -> earlier.getId().equals(name));
        Criterion.Builder criterion = contract.addCriteriaBuilder()
                .setId(nameIsUnique ? name : (name.isEmpty() ? "c" : name + "#") + contract.getCriteriaCount())
                .setName(name)
                .setRequirement(entry.requireText("requirement"))
                .setWeight(entry.number("weight").orElse(10.0));
        entry.keys().stream()
                .filter(key -> !KNOWN_KEYS.contains(key))
                .forEach(key -> warnings.add("criterion " + InvalidInputException.quote(criterion.getId()) + ": "
                        + InvalidInputException.quote(key) + " is ignored"
                        + (entry.has("weight") ? "" : ", and its weight is the default of 10; was `weight` meant?")));
        if (entry.has("options")) {
            addOptions(criterion, entry);
        }
        return criterion;
    }

    private static void addOptions(Criterion.Builder criterion, LenientObject entry) {
        criterion.addAllOptions(entry.list("options", option -> {
            Choice.Builder choice =
                    Choice.newBuilder().setLabel(option.requireText("label")).setNotApplicable(option.flag("na"));
            return choice.getNotApplicable()
                    ? choice.build()
                    : choice.setValue(option.requireNumber("value")).build();
        }));
        ObjectNode settings = JsonNodeFactory.instance.objectNode();
        entry.trimmedText("scale_type").ifPresent(scale -> settings.put("scale", scale));
        entry.trimmedText("aggregation").ifPresent(aggregation -> settings.put("aggregation", aggregation));
        criterion.mergeFrom(
                ProtoJson.read(settings, Criterion.getDefaultInstance()).orThrow());
    }
}
