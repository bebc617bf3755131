package dev.venire.support.redis;

import static java.util.Collections.nCopies;

import com.google.common.net.HostAndPort;
import dev.venire.support.redis.RedisFailure.Redirect;
import dev.venire.support.redis.Topology.Mode;
import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends each command to the primary that holds its key, and follows a cluster's redirections. It is confined to one
 * event loop.
 */
final class RedisRouter {
    private static final int MAX_REDIRECTS = 5;

    private final RedisNodes nodes;
    private final RedisLog log;

    RedisRouter(RedisNodes nodes, RedisLog log) {
        this.nodes = nodes;
        this.log = log;
    }

    /** Sends a command on one key. It is sent again only after a redirection, so it never runs twice. */
    Future<Response> send(String key, Request command) {
        Topology topology = nodes.topology();
        return topology == null
                ? Future.failedFuture("Redis is down")
                : send(topology.primaryOf(key), List.of(command), MAX_REDIRECTS);
    }

    /** Reads the keys with one round trip to each primary. A read that fails gets null, like a missing key. */
    void read(List<? extends ReconnectingRedis.Read> reads) {
        Topology topology = nodes.topology();
        if (topology != null && topology.mode() == Mode.CLUSTER) {
            // MGET takes only keys of one hash slot, and there are 16,384 slots.
            sendAll(
                    reads,
                    ReconnectingRedis.Read::key,
                    read -> Request.cmd(Command.GET).arg(read.key()),
                    ReconnectingRedis.Read::complete);
            return;
        }
        Request request = Request.cmd(Command.MGET);
        reads.forEach(read -> request.arg(read.key()));
        send(reads.get(0).key(), request).onComplete(values -> {
            for (int i = 0; i < reads.size(); i++) {
                reads.get(i).complete(values.succeeded() ? values.result().get(i) : null);
            }
        });
    }

    /**
     * Sends one command for each item, in one write to each primary. Each item gets its reply as soon as its own
     * primary has answered, or null if it failed. The commands must be safe to repeat.
     */
    <T> void sendAll(
            List<T> items,
            Function<T, String> key,
            Function<T, Request> command,
            BiConsumer<T, @Nullable Response> onReply) {
        Topology topology = nodes.topology();
        if (topology == null) {
            items.forEach(item -> onReply.accept(item, null));
            return;
        }
        Map<HostAndPort, List<T>> byPrimary = new HashMap<>();
        for (T item : items) {
            byPrimary
                    .computeIfAbsent(topology.primaryOf(key.apply(item)), primary -> new ArrayList<>())
                    .add(item);
        }
        byPrimary.forEach((primary, own) -> sendBatch(
                        primary, own.stream().map(command).toList())
                .onSuccess(replies -> {
                    for (int i = 0; i < own.size(); i++) {
                        T item = own.get(i);
                        replies.get(i).onComplete(reply -> onReply.accept(item, reply.result()));
                    }
                }));
    }

    /** Vert.x gives no reply of a batch in which one command failed, so after a redirection each is sent alone. */
    private Future<List<Future<Response>>> sendBatch(HostAndPort primary, List<Request> commands) {
        return nodes.get(primary)
                .send(commands)
                .map(replies -> replies.stream().map(Future::succeededFuture).toList())
                .otherwise(cause -> {
                    RedisFailure failure = RedisFailure.of(primary, cause);
                    if (failure.redirect().isEmpty()) {
                        recordFailure(failure);
                        return nCopies(commands.size(), Future.failedFuture(failure));
                    }
                    return commands.stream()
                            .map(command -> send(primary, List.of(command), MAX_REDIRECTS))
                            .toList();
                });
    }

    /** Sends a command, which comes last in the list, and gives its reply. */
    private Future<Response> send(HostAndPort node, List<Request> commands, int redirectsLeft) {
        int last = commands.size() - 1;
        return nodes.get(node).send(commands).map(replies -> replies.get(last)).recover(cause -> {
            RedisFailure failure = RedisFailure.of(node, cause);
            Optional<Redirect> redirect = failure.redirect();
            if (redirect.isPresent() && redirectsLeft > 0) {
                return follow(redirect.get(), commands.get(last), redirectsLeft - 1);
            }
            recordFailure(failure);
            return Future.failedFuture(failure);
        });
    }

    /** A primary that has come back empty redirects nobody, so only this error shows that its slots have moved. */
    private void recordFailure(RedisFailure failure) {
        log.commandFailed(failure);
        if (failure.isSlotNotServed()) {
            nodes.markOutdated();
        }
    }

    private Future<Response> follow(Redirect redirect, Request command, int redirectsLeft) {
        if (redirect.permanent()) {
            nodes.markOutdated();
        }
        // The target may be no primary yet, and then nothing else would mend a broken connection to it.
        nodes.get(redirect.target()).connect();
        return send(
                redirect.target(),
                redirect.permanent() ? List.of(command) : List.of(Request.cmd(Command.ASKING), command),
                redirectsLeft);
    }
}
