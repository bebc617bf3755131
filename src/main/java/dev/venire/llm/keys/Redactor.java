package dev.venire.llm.keys;

import dev.venire.config.network.Proxy;
import dev.venire.config.provider.ProviderAccess;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.support.network.Urls;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Removes one provider's secrets from a message, since providers and proxies may echo what they were sent. Those are
 * its current and recent keys, the values of its headers and of its URLs' queries, and its proxy's login. It is used
 * only on the provider's event loop.
 */
public final class Redactor {
    private static final String MASK = "[key]";
    private static final int MAX_KEYS = 16;
    /** Any run of this many characters of a secret is removed, so that an echo which is cut short is caught too. */
    private static final int FRAGMENT_LENGTH = 12;
    /** A shorter value, such as a header's {@code 1}, is no secret, and removing it would garble the message. */
    private static final int MIN_VALUE_LENGTH = 4;

    private final Set<String> values = new HashSet<>();
    private final Deque<String> keys = new ArrayDeque<>();
    private final Set<String> fragments = new HashSet<>();
    private final Set<String> shortSecrets = new HashSet<>();
    private boolean indexed;

    public Redactor(ProviderSettings settings, ProviderAccess access) {
        // The words of a value count too, since a server may quote a token without its "Bearer".
        access.headers().values().forEach(value -> addWithLastWord(value.reveal()));
        for (URI url : settings.baseUrls()) {
            Urls.queryParameters(url).stream()
                    .filter(parameter -> !parameter.startsWith("api-version="))
                    .map(parameter -> parameter.substring(parameter.indexOf('=') + 1))
                    .forEach(
                            value -> Stream.of(value, Urls.percentDecode(value)).forEach(values::add));
            access.proxies().proxyFor(url).map(Proxy::login).ifPresent(login -> {
                values.add((login.password().reveal().isEmpty() ? login.user() : login.password()).reveal());
                values.add(login.base64());
            });
        }
        values.removeIf(value -> value.length() < MIN_VALUE_LENGTH);
    }

    public void addKey(String key) {
        keys.addFirst(key);
        if (keys.size() > MAX_KEYS) {
            keys.removeLast();
        }
        indexed = false;
    }

    public String redact(String message) {
        index();
        BitSet secret = new BitSet();
        for (int start = 0; !fragments.isEmpty() && start + FRAGMENT_LENGTH <= message.length(); start++) {
            if (fragments.contains(message.substring(start, start + FRAGMENT_LENGTH))) {
                secret.set(start, start + FRAGMENT_LENGTH);
            }
        }
        for (String text : shortSecrets) {
            for (int start = message.indexOf(text); start >= 0; start = message.indexOf(text, start + 1)) {
                secret.set(start, start + text.length());
            }
        }
        return masked(message, secret);
    }

    /**
     * Removes the current key from a reply, where only a faulty gateway would put it. This is on every call's path, so
     * it looks for nothing else. A short key is a placeholder such as {@code EMPTY}, which a reply may rightly contain.
     */
    public String redactReply(String reply) {
        String key = keys.peekFirst();
        return key == null || key.length() < FRAGMENT_LENGTH ? reply : reply.replace(key, MASK);
    }

    private void addWithLastWord(String value) {
        values.add(value);
        values.add(value.substring(value.lastIndexOf(' ') + 1));
    }

    private void index() {
        if (indexed) {
            return;
        }
        indexed = true;
        fragments.clear();
        shortSecrets.clear();
        Stream.concat(keys.stream(), values.stream())
                .flatMap(Redactor::spellings)
                .forEach(spelling -> {
                    if (spelling.length() < FRAGMENT_LENGTH) {
                        shortSecrets.add(spelling);
                    }
                    for (int end = FRAGMENT_LENGTH; end <= spelling.length(); end++) {
                        fragments.add(spelling.substring(end - FRAGMENT_LENGTH, end));
                    }
                });
    }

    /** A secret as it is, and as it would be escaped in a URL and in JSON. */
    private static Stream<String> spellings(String secret) {
        String json = secret.replace("\\", "\\\\").replace("\"", "\\\"");
        return Stream.of(secret, HttpEndpoint.urlEncode(secret), json, json.replace("/", "\\/"));
    }

    private static String masked(String message, BitSet secret) {
        StringBuilder shown = new StringBuilder();
        int position = 0;
        for (int start = secret.nextSetBit(0); start >= 0; start = secret.nextSetBit(position)) {
            shown.append(message, position, start).append(MASK);
            position = secret.nextClearBit(start);
        }
        return shown.append(message, position, message.length()).toString();
    }
}
