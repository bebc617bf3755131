package dev.venire.support.redis;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import dev.venire.support.input.Excerpt;
import io.vertx.redis.client.Response;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Why one server did not carry out a command. The message names the server, and is safe to log. */
final class RedisFailure extends Exception {
    /** A cluster's reply that a key is on another node: for good, or only for this command while its slot moves. */
    record Redirect(HostAndPort target, boolean permanent) {}

    private static final long serialVersionUID = 1;

    /** The code of a failure that is not a reply, such as a refused connection or a timeout. */
    private static final String NO_REPLY = "NO_REPLY";

    private static final String SLOT_NOT_SERVED = "SLOT_NOT_SERVED";

    /** These mean that this is the wrong server, or the wrong connection to it, whatever the command. */
    private static final Set<String> OUTAGES =
            Set.of(NO_REPLY, "READONLY", "LOADING", "MASTERDOWN", "CLUSTERDOWN", "NOAUTH", "WRONGPASS");

    /** A code need not come first: Vert.x puts words before it in a batch, and so does Redis 6 in a script. */
    private static final Pattern CODE = Pattern.compile(
            "\\b(READONLY|LOADING|MASTERDOWN|CLUSTERDOWN|NOAUTH|WRONGPASS|NOPERM|OOM|MISCONF|NOREPLICAS|BUSY)\\b");

    /** In a batch, Vert.x reports a broken socket like an error reply, which begins with the exception's class. */
    private static final Pattern BROKEN_SOCKET = Pattern.compile("CONNECTION_CLOSED|^ERR \\[\\d+] (java|javax|io)\\.");

    private static final Pattern REDIRECT = Pattern.compile("\\b(MOVED|ASK) \\d+ (\\S*):(\\d+)");

    /** An error's place in a batch, the batch's later errors, and quoted arguments, which may hold a password. */
    private static final Pattern NOISE = Pattern.compile("(?s)^ERR \\[\\d+] |\\R.*|, with args beginning with.*");

    private final HostAndPort server;
    private final String code;
    private final String reply;

    private RedisFailure(HostAndPort server, String code, String reply) {
        super(Excerpt.oneLine(NOISE.matcher(reply).replaceAll(""), 400) + ", at " + server, null, false, false);
        this.server = server;
        this.code = code;
        this.reply = reply;
    }

    static RedisFailure of(HostAndPort server, Throwable cause) {
        if (cause instanceof RedisFailure failure) {
            return failure;
        }
        String message = requireNonNullElse(cause.getMessage(), cause.toString());
        if (BROKEN_SOCKET.matcher(message).find()) {
            return closed(server);
        } else if (!(cause instanceof Response)) {
            return new RedisFailure(server, NO_REPLY, withRootCause(message, cause));
        }
        if (message.contains("Hash slot not served")) {
            // This comes as CLUSTERDOWN, but the node goes on serving its own slots.
            return new RedisFailure(server, SLOT_NOT_SERVED, message);
        }
        Matcher code = CODE.matcher(message);
        return new RedisFailure(server, code.find() ? code.group() : "ERR", message);
    }

    boolean isSlotNotServed() {
        return code.equals(SLOT_NOT_SERVED);
    }

    static RedisFailure closed(HostAndPort server) {
        return new RedisFailure(server, NO_REPLY, "the connection was closed");
    }

    /** A server that answers, but is not what the settings call for. */
    static RedisFailure misconfigured(HostAndPort server, String problem) {
        return new RedisFailure(server, "MISCONFIGURED", problem);
    }

    String code() {
        return code;
    }

    boolean isReply() {
        return !code.equals(NO_REPLY);
    }

    /** Whether a new connection or another server may help. It would not with a full server or a missing right. */
    boolean isOutage() {
        return OUTAGES.contains(code);
    }

    boolean isLoginRefused() {
        return code.equals("WRONGPASS") || code.equals("NOAUTH");
    }

    Optional<Redirect> redirect() {
        Matcher parts = REDIRECT.matcher(reply);
        return parts.find()
                ? Optional.of(new Redirect(
                        Topology.announced(parts.group(2), Integer.parseInt(parts.group(3)), server),
                        parts.group(1).equals("MOVED")))
                : Optional.empty();
    }

    /** A failed TLS handshake says what was wrong with the certificate only in its innermost cause. */
    private static String withRootCause(String message, Throwable failure) {
        String root = Throwables.getRootCause(failure).getMessage();
        return root == null || message.contains(root) ? message : message + ": " + root;
    }
}
