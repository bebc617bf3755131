package dev.venire.llm.client;

import static java.util.Objects.requireNonNullElse;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Price;
import dev.venire.config.reader.Secret;
import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.dialect.RequestEncoder;
import dev.venire.llm.dialect.ResponseDecoder;
import dev.venire.llm.fleet.Server;
import dev.venire.llm.http.ConnectionException;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.llm.keys.ApiKey;
import dev.venire.llm.keys.Redactor;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.RequestOptions;
import java.util.Locale;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Makes single attempts at one judge's model: it posts the request, decodes the response and adds the cost. */
final class ModelTransport {
    private static final int MAX_MESSAGE_LENGTH = 400;
    private static final int MAX_REDACTED_LENGTH = 4_000;
    /** How often one attempt is sent again because its key was replaced meanwhile. A rejected call costs nothing. */
    private static final int MAX_KEY_RENEWALS = 3;

    private final JudgeSettings judge;
    private final ApiKey apiKey;
    private final Redactor redactor;
    private final Dialect dialect;
    private final RequestEncoder encoder;
    private final Map<Server, KeyedRequest> requests = new WeakHashMap<>();

    /** The URL and headers for one server and one key. They are built once, and again only when the key changes. */
    private record KeyedRequest(@Nullable Secret key, RequestOptions options) {}

    ModelTransport(JudgeSettings judge, Dialect dialect, ApiKey apiKey, Redactor redactor) {
        this.judge = judge;
        this.apiKey = apiKey;
        this.redactor = redactor;
        this.dialect = dialect;
        this.encoder = new RequestEncoder(dialect, judge.extraBody());
    }

    byte[][] encode(ModelCall call) {
        return encoder.encode(call);
    }

    Uni<Outcome> send(Server.Call call, byte[][] body) {
        return apiKey.canChange()
                ? sendRenewingKey(call, body, MAX_KEY_RENEWALS)
                : post(call, body)
                        .onItemOrFailure()
                        .transform((response, failure) -> outcomeOf(call, response, failure));
    }

    /** Sends with the current key, and again if that is rejected and the key file has another. */
    private Uni<Outcome> sendRenewingKey(Server.Call call, byte[][] body, int renewalsLeft) {
        Secret key = apiKey.current();
        return post(call, body).onItemOrFailure().transformToUni((response, failure) -> {
            Outcome outcome = outcomeOf(call, response, failure);
            if (outcome instanceof Outcome.Reply) {
                apiKey.recordAccepted();
            } else if (outcome instanceof Outcome.Fault fault && renewalsLeft > 0 && mayRejectKey(fault, response)) {
                return apiKey.awaitReplacement(key, mayMeanExpiry(fault))
                        .chain(replaced -> replaced
                                ? sendRenewingKey(call, body, renewalsLeft - 1)
                                : Uni.createFrom().item(outcome));
            }
            return Uni.createFrom().item(outcome);
        });
    }

    /** AWS and many gateways answer an expired token with a 403. */
    private static boolean mayRejectKey(Outcome.Fault fault, HttpEndpoint.@Nullable Response response) {
        return fault.kind() == Kind.BAD_KEY || (response != null && response.status() == 403);
    }

    private static boolean mayMeanExpiry(Outcome.Fault fault) {
        return fault.kind() == Kind.BAD_KEY
                || fault.message().toLowerCase(Locale.ROOT).contains("expired");
    }

    private Uni<HttpEndpoint.Response> post(Server.Call call, byte[][] body) {
        Server server = call.server();
        KeyedRequest request = requests.get(server);
        if (request == null || request.key() != apiKey.current()) {
            request = newRequest(server.location(), apiKey.current());
            requests.put(server, request);
        }
        return server.location().endpoint().post(request.options(), body, call::extraTime);
    }

    private KeyedRequest newRequest(Server.Location location, @Nullable Secret key) {
        HttpEndpoint endpoint = location.endpoint();
        Map<String, String> headers = dialect.headers(key == null ? null : key.reveal());
        return new KeyedRequest(
                key, endpoint.requestOptions(dialect.path(endpoint.basePath()), headers, location.address()));
    }

    private Outcome outcomeOf(Server.Call call, HttpEndpoint.Response response, @Nullable Throwable failure) {
        Outcome outcome = failure == null ? ResponseDecoder.decode(response, dialect) : connectionFault(failure);
        return outcome instanceof Outcome.Reply reply
                ? new Outcome.Reply(
                        redactor.redactReply(reply.text()), reply.cutOff(), reply.simulated(), withCost(reply.usage()))
                : sanitized(
                        failure == null
                                ? namingProxy(call.server().location().endpoint(), (Outcome.Fault) outcome)
                                : (Outcome.Fault) outcome);
    }

    private static Outcome.Fault namingProxy(HttpEndpoint endpoint, Outcome.Fault fault) {
        return endpoint.forwardingProxy()
                .map(proxy -> fault.withMessage("through the proxy " + proxy + ": " + fault.message()))
                .orElse(fault);
    }

    private static Outcome connectionFault(Throwable failure) {
        String message =
                requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
        if (failure instanceof ConnectionException connection) {
            Outcome.Fault badRoute = Outcome.Fault.of(Kind.BAD_CALL, message).withDetail(new FaultDetail.BadRoute());
            return switch (connection.reason()) {
                case UNREACHABLE -> Outcome.Fault.of(Kind.OUTAGE, message).withDetail(new FaultDetail.Unreachable());
                case MISCONFIGURED -> badRoute;
                case UNREADABLE_ENCODING -> badRoute.withUnknownCost();
            };
        }
        // The request was on its way, so the provider may bill it, whether its answer was late or broke off.
        return Outcome.Fault.of(failure instanceof TimeoutException ? Kind.TIMEOUT : Kind.OUTAGE, message)
                .withUnknownCost();
    }

    /** Makes a fault safe to show and store, and adds its cost. */
    private Outcome sanitized(Outcome.Fault fault) {
        String message = redactor.redact(Excerpt.of(fault.message(), MAX_REDACTED_LENGTH));
        return fault.withMessage(Unicode.toWellFormed(Excerpt.oneLine(message, MAX_MESSAGE_LENGTH)))
                .withUsage(withCost(fault.usage()));
    }

    /**
     * Adds the cost at the configured price, unless the provider has reported one. It stays unknown without a price,
     * and without token counts unless the model is free.
     */
    private Usage withCost(Usage usage) {
        Price price = judge.price();
        if (usage.hasCostUsd() || price == null || (usage.getInputTokens() == 0 && !price.isFree())) {
            return usage;
        }
        return usage.toBuilder().setCostUsd(price.costOf(usage)).build();
    }
}
