package dev.venire.config.network;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.reader.Secret;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.support.input.InvalidInputException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A provider's {@code headers}. Any value may be a secret, so no error quotes one. */
public record ExtraHeaders(List<Header> headers) {
    public static final ExtraHeaders NONE = new ExtraHeaders(List.of());

    /**
     * One header.
     *
     * @param template the value, in which <code>${NAME}</code> stands for an environment variable
     * @param location where it was set, for error messages
     */
    public record Header(String name, Secret template, String location) {}

    private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{([A-Za-z_]\\w*)}");
    /** These say how the body is framed or how the connection is used, which only the HTTP client can know. */
    private static final Set<String> TRANSPORT_HEADERS = Set.of(
            "connection",
            "content-encoding",
            "content-length",
            "expect",
            "keep-alive",
            "proxy-connection",
            "te",
            "trailer",
            "transfer-encoding",
            "upgrade");

    public static ExtraHeaders read(Section provider) {
        Optional<Setting> setting = provider.get("headers");
        if (setting.isEmpty()) {
            return NONE;
        }
        Setting all = setting.get();
        if (all.value().isObject()) {
            // As a section, each header can be overridden by a variable of its own.
            Section section = provider.section("headers");
            return read(all, section.keys(), section::require);
        }
        ObjectNode mapping = parseMapping(all);
        List<String> names = mapping.propertyStream().map(Map.Entry::getKey).toList();
        return read(all, names, name -> new Setting(all.location() + "." + name, mapping.path(name)));
    }

    /** The values by name, with the variables filled in. */
    public Map<String, Secret> resolve(Map<String, String> environment) {
        Map<String, Secret> values = new LinkedHashMap<>();
        for (Header header : headers) {
            String value = VARIABLE.matcher(header.template().reveal())
                    .replaceAll(use -> Matcher.quoteReplacement(valueOf(use.group(1), header, environment)));
            values.put(header.name(), new Secret(value));
        }
        return values;
    }

    /** Finds a header by its name, in any case. */
    public Optional<Header> find(String name) {
        return headers.stream()
                .filter(header -> header.name().equalsIgnoreCase(name))
                .findFirst();
    }

    private static ExtraHeaders read(Setting all, List<String> names, Function<String, Setting> values) {
        // A whole header line may have been written as a name, so a bad name is not quoted either.
        if (!names.stream().allMatch(NAME.asMatchPredicate())) {
            throw all.invalid("has a name that no header can have; write each as Name: value");
        }
        Set<String> seen = new HashSet<>();
        List<Header> headers = new ArrayList<>();
        for (String name : names) {
            Setting value = values.apply(name);
            if (!seen.add(name.toLowerCase(Locale.ROOT))) {
                throw value.invalid("is set twice; the case of a header's name does not count");
            }
            headers.add(header(name, value));
        }
        return new ExtraHeaders(List.copyOf(headers));
    }

    private static Header header(String name, Setting value) {
        if (TRANSPORT_HEADERS.contains(name.toLowerCase(Locale.ROOT))) {
            throw value.invalid("cannot be set, because it describes the connection or how the body is sent");
        } else if (name.equalsIgnoreCase("proxy-authorization")) {
            throw value.invalid("would reach the provider; put the user and password in the proxy's URL");
        } else if (value.value().isNull() || !Secret.fitsInHeader(value.text())) {
            throw value.invalid("must be one line of printable ASCII");
        } else if (VARIABLE.matcher(value.text()).replaceAll("").contains("${")) {
            throw value.invalid("may use a variable only as ${NAME}");
        }
        return new Header(name, new Secret(value.text()), value.location());
    }

    /** The parser's own error is dropped, because it may quote the text. */
    private static ObjectNode parseMapping(Setting all) {
        try {
            return all.object();
        } catch (InvalidInputException e) {
            throw all.invalid("must be a mapping of names to values, such as {\"X-Team\": \"blue\"}");
        }
    }

    private static String valueOf(String variable, Header header, Map<String, String> environment) {
        String value = environment.getOrDefault(variable, "").strip();
        if (value.isEmpty() || !Secret.fitsInHeader(value)) {
            String problem = value.isEmpty() ? " is not set" : " contains characters that are not allowed in a header";
            throw new InvalidInputException(header.location(), "the variable " + variable + problem);
        }
        return value;
    }
}
