package dev.venire.config.reader;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.UnknownNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/**
 * A mapping in the configuration. It remembers which keys were asked for, so the known keys are those that the code
 * reads, and there is no list of them to keep in step.
 *
 * <p>The variable for a key is {@code VENIRE_} and its path in capitals, with an underscore for every other character.
 */
public final class Section {
    /** Kubernetes and our own launcher set other variables with the prefix, so only those under these are checked. */
    private static final Pattern CHECKED_VARIABLES = Pattern.compile("VENIRE_(PROVIDERS|JUDGES|JURIES|POLICIES)_.*");

    private final String origin;
    private final String path;
    private final JsonNode mapping;
    private final Map<String, String> variables;
    private final Set<String> unusedVariables;
    private final Set<String> known = new HashSet<>();
    private final List<Section> children = new ArrayList<>();

    private Section(
            String origin, String path, JsonNode mapping, Map<String, String> variables, Set<String> unusedVariables) {
        this.variables = variables;
        this.origin = origin;
        this.path = path;
        this.mapping = mapping;
        this.unusedVariables = unusedVariables;
    }

    public static Section root(String file, JsonNode document, Map<String, String> environment) {
        if (!isMapping(document)) {
            throw new InvalidInputException(file, "must be a mapping, with keys such as providers and judges");
        }
        return new Section(file + ": ", "", document, environment, new HashSet<>(environment.keySet()));
    }

    public static Section ofOptions(Map<String, String> options) {
        ObjectNode mapping = JsonNodeFactory.instance.objectNode();
        options.forEach(mapping::put);
        return new Section("--", "", mapping, Map.of(), new HashSet<>());
    }

    public Optional<Setting> get(String key) {
        known.add(key);
        String variable = "VENIRE_" + (path + key).toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_");
        unusedVariables.remove(variable);
        String override = variables.get(variable);
        if (override != null && !override.isBlank()) {
            return Optional.of(new Setting(variable, TextNode.valueOf(override)));
        }
        return Optional.of(mapping.path(key))
                .filter(value -> !value.isMissingNode() && !value.isNull())
                .map(value -> new Setting(placeOf(key), value));
    }

    public Setting require(String key) {
        return get(key).orElseThrow(() -> missing(key));
    }

    /** A required key is most often missing because it is misspelt, so the keys that are there are named. */
    public InvalidInputException missing(String key) {
        String found = keys().isEmpty() ? "" : " (found: " + Excerpt.line(String.join(", ", keys()), 200) + ")";
        return invalid(key, "is required" + found);
    }

    public InvalidInputException invalid(String key, String problem) {
        return new InvalidInputException(placeOf(key), problem);
    }

    public Section section(String key) {
        known.add(key);
        if (!isMapping(mapping.path(key))) {
            throw invalid(key, "must be a mapping of keys to values");
        }
        Section child = new Section(origin, path + key + ".", mapping.path(key), variables, unusedVariables);
        children.add(child);
        return child;
    }

    /** Reads a mapping whose keys are names of the user's choice. */
    public <T> Map<String, T> named(String key, BiFunction<String, Section, T> reader) {
        Section entries = section(key);
        Map<String, T> read = new LinkedHashMap<>();
        entries.keys().forEach(name -> read.put(name, reader.apply(name, entries.section(name))));
        return Collections.unmodifiableMap(read);
    }

    public List<String> keys() {
        return mapping.propertyStream().map(Map.Entry::getKey).toList();
    }

    /** To be called on the root, once everything has been read. */
    public void rejectUnknownKeys() {
        for (String key : keys()) {
            if (!known.contains(key)) {
                throw invalid(key, UnknownNames.unknown("key", key, known));
            }
        }
        children.forEach(Section::rejectUnknownKeys);
        if (path.isEmpty()) {
            unusedVariables.stream()
                    .filter(CHECKED_VARIABLES.asMatchPredicate())
                    .findFirst()
                    .ifPresent(variable -> {
                        throw new InvalidInputException(variable, "matches no setting of the configuration");
                    });
        }
    }

    private String placeOf(String key) {
        return origin + Excerpt.line(path + key, 200);
    }

    private static boolean isMapping(JsonNode node) {
        return node.isObject() || node.isMissingNode() || node.isNull();
    }
}
