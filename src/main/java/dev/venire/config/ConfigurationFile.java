package dev.venire.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.venire.config.provider.Api;
import dev.venire.config.reader.Section;
import dev.venire.support.files.YamlReader;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the configuration file and reads it. */
public final class ConfigurationFile {
    private static final String DEFAULT_NAME = "venire.yaml";
    /** The only top-level keys that an untrusted file may have. */
    private static final Set<String> UNTRUSTED_FILE_KEYS =
            Set.of("providers", "judges", "juries", "policies", "spending-cap");

    private ConfigurationFile() {}

    /**
     * Loads the first of these: the explicit file, the file that {@code VENIRE_CONFIG} names, {@code venire.yaml} in
     * the working folder, and {@code venire.yaml} in the folder being graded. If there is none, the configuration has
     * no judges, so only code checks can be graded.
     */
    public static Configuration find(
            @Nullable Path explicitFile, @Nullable Path gradedFolder, Map<String, String> environment) {
        String fromEnvironment = environment.getOrDefault("VENIRE_CONFIG", "");
        if (explicitFile != null) {
            return load(explicitFile, environment);
        } else if (!fromEnvironment.isBlank()) {
            return load(Path.of(fromEnvironment), environment);
        } else if (Files.exists(Path.of(DEFAULT_NAME))) {
            return load(Path.of(DEFAULT_NAME), environment);
        } else if (gradedFolder != null && Files.exists(gradedFolder.resolve(DEFAULT_NAME))) {
            return loadUntrusted(gradedFolder.resolve(DEFAULT_NAME), environment);
        }
        return read(Path.of(DEFAULT_NAME), MissingNode.getInstance(), environment);
    }

    public static Configuration load(Path file, Map<String, String> environment) {
        return read(file, YamlReader.read(file), environment);
    }

    /**
     * Loads a file that came with the data being graded. Anyone may have written it, so it must not be able to send an
     * API key or a submission anywhere, or to make Venire read another file.
     */
    private static Configuration loadUntrusted(Path file, Map<String, String> environment) {
        JsonNode document = YamlReader.read(file);
        if (document.path("policies")
                .valueStream()
                .anyMatch(policy -> policy.has("tuned") || policy.has("calibration"))) {
            throw new InvalidInputException(
                    file.toString(),
                    "a configuration in the folder being graded may name no file;"
                            + " if you trust this one, pass it with --config");
        }
        Configuration configuration = read(file, document, environment);
        Stream<String> realProviders = configuration.providers().values().stream()
                .filter(provider -> provider.api() != Api.SIMULATED)
                .map(provider -> "providers." + provider.name());
        Stream<String> otherKeys =
                document.propertyStream().map(Map.Entry::getKey).filter(key -> !UNTRUSTED_FILE_KEYS.contains(key));
        Optional<String> forbidden = Stream.concat(realProviders, otherKeys).findFirst();
        if (forbidden.isPresent()) {
            throw new InvalidInputException(
                            Excerpt.oneLine(forbidden.get(), 200),
                            "a configuration in the folder being graded may name only simulated providers, and set only"
                                    + " judges, juries, policies and spending-cap besides;"
                                    + " if you trust this one, pass it with --config")
                    .inSource(file);
        }
        return configuration;
    }

    /** Reads a document that is already parsed. Relative paths in it are resolved against the folder of the file. */
    public static Configuration read(Path file, JsonNode document, Map<String, String> environment) {
        return Configuration.read(Section.root(file.toString(), document, environment), file.resolveSibling(""));
    }
}
