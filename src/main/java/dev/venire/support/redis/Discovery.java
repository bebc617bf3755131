package dev.venire.support.redis;

import static java.util.Comparator.comparing;

import com.google.common.net.HostAndPort;
import dev.venire.support.redis.Topology.Mode;
import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Finds the primaries by asking one server: a seed, or one that an earlier answer named. It is confined to one event
 * loop.
 */
final class Discovery {
    private final RedisSettings settings;
    private final Function<HostAndPort, RedisNode> nodes;

    /** The servers to ask, in order. One that fails, or whose answer is in doubt, goes to the end. */
    private final Set<HostAndPort> informants;

    private HostAndPort lastAsked;

    Discovery(RedisSettings settings, Function<HostAndPort, RedisNode> nodes) {
        this.settings = settings;
        this.nodes = nodes;
        this.informants = new LinkedHashSet<>(settings.seeds());
        this.lastAsked = settings.seeds().get(0);
    }

    Collection<HostAndPort> informants() {
        return informants;
    }

    /** Asks the servers in turn until one answers. Those that are known to be down come last, as they may hang. */
    Future<Topology> discover() {
        List<RedisNode> inTurn = informants.stream()
                .map(nodes)
                .sorted(comparing(node -> node.outage() != null))
                .toList();
        return askInTurn(inTurn).onSuccess(this::remember);
    }

    /** Has another server asked next time, since one that is cut off would name a lost primary for ever. */
    void doubtLastAnswer() {
        moveToEnd(lastAsked);
    }

    private Future<Topology> askInTurn(List<RedisNode> inTurn) {
        RedisNode node = inTurn.get(0);
        List<RedisNode> rest = inTurn.subList(1, inTurn.size());
        lastAsked = node.address();
        Future<Topology> answer = ask(node).onFailure(failure -> moveToEnd(node.address()));
        if (rest.isEmpty()) {
            return answer;
        }
        // A read-only server is the answer only if no other takes writes.
        return answer.compose(
                found -> node.isUp() ? answer : askInTurn(rest).otherwise(found),
                failure -> askInTurn(rest).recover(later -> moreTelling(node, failure, later)));
    }

    /** A server's own refusal says more than another server's silence. */
    private static Future<Topology> moreTelling(RedisNode node, Throwable first, Throwable later) {
        return Future.failedFuture(RedisFailure.of(node.address(), first).isReply() ? first : later);
    }

    private Future<Topology> ask(RedisNode node) {
        return node.connect()
                .compose(mode -> switch (mode) {
                    case STANDALONE -> Future.succeededFuture(Topology.ofOnePrimary(mode, node.address(), List.of()));
                    case SENTINEL -> masterName(node).compose(name -> askSentinel(node, name));
                    case CLUSTER -> askCluster(node);
                })
                .recover(cause -> Future.failedFuture(RedisFailure.of(node.address(), cause)));
    }

    private static Future<Topology> askCluster(RedisNode node) {
        return node.send(Request.cmd(Command.CLUSTER).arg("SLOTS"))
                .compose(ranges -> ranges.size() == 0
                        ? misconfigured(node, "no node of the cluster has any hash slots")
                        : Future.succeededFuture(Topology.ofCluster(ranges, node.address())));
    }

    private static Future<Topology> askSentinel(RedisNode node, String name) {
        return node.send(sentinel("GET-MASTER-ADDR-BY-NAME").arg(name))
                .compose(primary -> primary == null
                        ? misconfigured(node, "the sentinel watches no primary named " + name)
                        : otherSentinels(node, name)
                                .map(others -> Topology.ofOnePrimary(
                                        Mode.SENTINEL, Topology.announced(primary, node.address()), others)));
    }

    /** A user who may not list the other sentinels still has the seeds. */
    private static Future<List<HostAndPort>> otherSentinels(RedisNode node, String name) {
        return node.send(sentinel("SENTINELS").arg(name))
                .map(others -> others.stream()
                        .map(other -> HostAndPort.fromParts(
                                other.get("ip").toString(), other.get("port").toInteger()))
                        .toList())
                .otherwise(List.of());
    }

    private Future<String> masterName(RedisNode node) {
        if (settings.masterName() != null) {
            return Future.succeededFuture(settings.masterName());
        }
        return node.send(sentinel("MASTERS")).map(Discovery::names).compose(names -> {
            if (names.size() == 1) {
                return Future.succeededFuture(names.get(0));
            }
            return misconfigured(
                    node,
                    "the sentinel watches the primaries %s; name one, as in redis+sentinel://%s/NAME"
                            .formatted(names, node.address()));
        });
    }

    /** Seeds are never forgotten, because a name may lead to a new server after all the known ones are gone. */
    private void remember(Topology topology) {
        List<HostAndPort> current = new ArrayList<>(settings.seeds());
        current.add(lastAsked);
        current.addAll(topology.informants());
        informants.retainAll(current);
        informants.addAll(current);
    }

    private void moveToEnd(HostAndPort informant) {
        informants.remove(informant);
        informants.add(informant);
    }

    private static List<String> names(Response masters) {
        return masters.stream()
                .map(master -> master.get("name").toString())
                .sorted()
                .toList();
    }

    private static Request sentinel(String subcommand) {
        return Request.cmd(Command.SENTINEL).arg(subcommand);
    }

    private static <T> Future<T> misconfigured(RedisNode node, String problem) {
        return Future.failedFuture(RedisFailure.misconfigured(node.address(), problem));
    }
}
