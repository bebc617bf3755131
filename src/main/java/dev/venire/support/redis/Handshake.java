package dev.venire.support.redis;

import static java.util.Objects.requireNonNullElse;

import com.google.common.net.HostAndPort;
import dev.venire.support.redis.RedisSettings.Login;
import dev.venire.support.redis.Topology.Mode;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Connects to one server, finds out what kind it is, and makes the connection ready for use. */
record Handshake(Vertx vertx, RedisSettings settings, HostAndPort address) {
    /** @param outage why the server takes no writes at present, or null if it does */
    record Result(RedisLink link, Mode mode, @Nullable RedisFailure outage) {}

    private static final Pattern MODE_IN_INFO = Pattern.compile("_mode:(\\w+)");

    /** Sentinels often have another login than their primary, or none, and only a login shows what a server is. */
    Future<Result> run() {
        Login sentinelLogin = requireNonNullElse(settings.sentinelLogin(), Login.NONE);
        return logIn(settings.login())
                .recover(failure -> failure(failure).isLoginRefused() && !sentinelLogin.equals(settings.login())
                        ? logInToSentinel(sentinelLogin, failure)
                        : Future.failedFuture(failure))
                .compose(server ->
                        prepare(server).onFailure(unusable -> server.link().close()));
    }

    private Future<Result> logInToSentinel(Login login, Throwable firstFailure) {
        return logIn(login).transform(server -> {
            if (server.succeeded() && server.result().mode() == Mode.SENTINEL) {
                return Future.succeededFuture(server.result());
            } else if (server.succeeded()) {
                server.result().link().close();
            }
            return Future.failedFuture(firstFailure);
        });
    }

    private Future<Result> logIn(Login login) {
        return RedisLink.open(vertx, settings, address, login)
                .compose(link ->
                        askMode(link).map(mode -> new Result(link, mode, null)).onFailure(failure -> link.close()));
    }

    /** Every user may send HELLO. Redis 5 has only INFO, and a proxy may have neither. */
    private Future<Mode> askMode(RedisLink link) {
        return link.send(Request.cmd(Command.HELLO).arg(3))
                .map(hello -> mode(String.valueOf(hello.get("mode"))))
                .recover(noHello -> link.send(Request.cmd(Command.INFO).arg("server"))
                        .map(info -> {
                            Matcher mode = MODE_IN_INFO.matcher(info.toString());
                            return mode(mode.find() ? mode.group(1) : "");
                        }))
                .recover(noInfo -> failure(noInfo).isOutage()
                        ? Future.failedFuture(noInfo)
                        : Future.succeededFuture(Mode.STANDALONE));
    }

    private Future<Result> prepare(Result server) {
        return switch (server.mode()) {
            case SENTINEL -> Future.succeededFuture(server);
            case CLUSTER -> selectDatabase(server.link()).map(server);
            case STANDALONE -> selectDatabase(server.link()).compose(selected -> tryWriting(server.link()));
        };
    }

    private Future<Void> selectDatabase(RedisLink link) {
        return settings.database() == 0
                ? Future.succeededFuture()
                : link.send(Request.cmd(Command.SELECT).arg(settings.database()))
                        .mapEmpty();
    }

    /** Sends a write that changes nothing. A server that refuses it may still serve cached votes. */
    private Future<Result> tryWriting(RedisLink link) {
        return link.send(Request.cmd(Command.ZREM)
                        .arg(ReconnectingRedis.REPLICAS_KEY)
                        .arg("nobody"))
                .map(new Result(link, Mode.STANDALONE, null))
                .recover(cause -> {
                    RedisFailure failure = failure(cause);
                    return failure.isReply()
                            ? Future.succeededFuture(
                                    new Result(link, Mode.STANDALONE, failure.isOutage() ? failure : null))
                            : Future.failedFuture(failure);
                });
    }

    private RedisFailure failure(Throwable cause) {
        return RedisFailure.of(address, cause);
    }

    private static Mode mode(String name) {
        return switch (name) {
            case "cluster" -> Mode.CLUSTER;
            case "sentinel" -> Mode.SENTINEL;
            default -> Mode.STANDALONE;
        };
    }
}
