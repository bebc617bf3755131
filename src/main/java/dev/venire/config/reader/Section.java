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
 * One YAML mapping of the configuration, such as a provider or the root, from which settings are read by key.
 *
 * <p>To add a setting:
 *
 * <ol>
 *   <li>Add a component to the record for that part of the file, such as {@code ProviderSettings},
 *       {@code JudgeSettings}, {@code PolicySettings} or {@code ServerSettings}.
 *   <li>Read it in that record's {@code read} method, with its type and default, as in
 *       {@code section.get("max-wait").map(Setting::positiveDuration).orElse(DEFAULT)}. {@link Setting} has the types.
 *   <li>If it can change a judge's reply, add it to {@code JudgeSettings.identity()}, which keys the vote cache. If it
 *       can change a grade in another way, add it to {@code grading.jury.Policy.identity()}, which decides whether a
 *       run resumes. Append it only when it is not at its default, so that users' cached votes and results stay valid.
 *   <li>Add its invalid values to {@code ConfigurationFileTest}, and describe it in {@code docs/configuration.md}.
 * </ol>
 *
 * <p>There is no list of keys to update: a section remembers the keys that the code asks for, and
 * {@link #rejectUnknownKeys} rejects all others. Every key can also be overridden by an environment variable, whose
 * name is {@code VENIRE_} followed by the key's path in capitals, with an underscore for each character that is not a
 * letter or a digit.
 */
public final class Section {
    /**
     * The environment variables that must match a setting. Other {@code VENIRE_} variables are not checked, because
     * Kubernetes and the launcher script set some of their own.
     */
    private static final Pattern CHECKED_VARIABLES = Pattern.compile("VENIRE_(PROVIDERS|JUDGES|JURIES|POLICIES)_.*");

    private final String locationPrefix;
    private final String path;
    private final JsonNode mapping;
    private final Map<String, String> environment;
    private final Set<String> unusedVariables;
    private final Set<String> knownKeys = new HashSet<>();
    private final List<Section> children = new ArrayList<>();

    private Section(
            String locationPrefix,
            String path,
            JsonNode mapping,
            Map<String, String> environment,
            Set<String> unusedVariables) {
        this.locationPrefix = locationPrefix;
        this.path = path;
        this.mapping = mapping;
        this.environment = environment;
        this.unusedVariables = unusedVariables;
    }

    public static Section root(String file, JsonNode document, Map<String, String> environment) {
        if (!isMapping(document)) {
            throw new InvalidInputException(file, "must be a mapping, with keys such as providers and judges");
        }
        return new Section(file + ": ", "", document, environment, new HashSet<>(environment.keySet()));
    }

    /** Wraps command-line options, named without their leading dashes, so that they are read like a file. */
    public static Section ofOptions(Map<String, String> options) {
        ObjectNode mapping = JsonNodeFactory.instance.objectNode();
        options.forEach(mapping::put);
        return new Section("--", "", mapping, Map.of(), new HashSet<>());
    }

    /** Returns the value from the environment or else from the file, and marks the key as known. */
    public Optional<Setting> get(String key) {
        knownKeys.add(key);
        String variable = "VENIRE_" + (path + key).toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_");
        unusedVariables.remove(variable);
        String override = environment.get(variable);
        if (override != null && !override.isBlank()) {
            return Optional.of(new Setting(variable, TextNode.valueOf(override)));
        }
        return Optional.of(mapping.path(key))
                .filter(value -> !value.isMissingNode() && !value.isNull())
                .map(value -> new Setting(locationOf(key), value));
    }

    public Setting require(String key) {
        return get(key).orElseThrow(() -> missing(key));
    }

    /** The error for a missing key. It lists the keys that are present, because the usual cause is a misspelling. */
    public InvalidInputException missing(String key) {
        String found = keys().isEmpty() ? "" : " (found: " + Excerpt.oneLine(String.join(", ", keys()), 200) + ")";
        return invalid(key, "is required" + found);
    }

    public InvalidInputException invalid(String key, String problem) {
        return new InvalidInputException(locationOf(key), problem);
    }

    /** Returns the mapping under a key, which is empty if the key is absent. */
    public Section section(String key) {
        knownKeys.add(key);
        if (!isMapping(mapping.path(key))) {
            throw invalid(key, "must be a mapping of keys to values");
        }
        Section child = new Section(locationPrefix, path + key + ".", mapping.path(key), environment, unusedVariables);
        children.add(child);
        return child;
    }

    /** Reads a mapping from names that the user chose to sections, such as {@code providers}, in file order. */
    public <T> Map<String, T> namedSections(String key, BiFunction<String, Section, T> reader) {
        Section entries = section(key);
        Map<String, T> values = new LinkedHashMap<>();
        entries.keys().forEach(name -> values.put(name, reader.apply(name, entries.section(name))));
        return Collections.unmodifiableMap(values);
    }

    public List<String> keys() {
        return mapping.propertyStream().map(Map.Entry::getKey).toList();
    }

    /** Fails on any key or checked variable that was never read. Call it on the root after everything is read. */
    public void rejectUnknownKeys() {
        for (String key : keys()) {
            if (!knownKeys.contains(key)) {
                throw invalid(key, UnknownNames.message("key", key, knownKeys));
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

    private String locationOf(String key) {
        return locationPrefix + Excerpt.oneLine(path + key, 200);
    }

    private static boolean isMapping(JsonNode node) {
        return node.isObject() || node.isMissingNode() || node.isNull();
    }
}
