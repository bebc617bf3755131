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
import dev.venire.llm.http.ConnectionException;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.RequestOptions;
import java.util.Locale;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Makes single attempts at one judge's model: it posts the request, decodes the response and adds the cost. */
final class ModelTransport {
    private static final int MAX_MESSAGE_LENGTH = 400;
    private static final int MAX_REDACTED_LENGTH = 4_000;
    /** How often one attempt is sent again because its key was replaced meanwhile. A rejected call costs nothing. */
    private static final int MAX_KEY_RENEWALS = 3;

    private final JudgeSettings judge;
    private final HttpEndpoint endpoint;
    private final ApiKey apiKey;
    private final Redactor redactor;
    private final Dialect dialect;
    private final RequestEncoder encoder;
    private KeyedRequest request;
    private volatile boolean unreachable;

    /** The URL and headers for one key. They are built once, and again only when the key changes. */
    private record KeyedRequest(@Nullable Secret key, RequestOptions options) {}

    ModelTransport(JudgeSettings judge, Dialect dialect, HttpEndpoint endpoint, ApiKey apiKey, Redactor redactor) {
        this.judge = judge;
        this.endpoint = endpoint;
        this.apiKey = apiKey;
        this.redactor = redactor;
        this.dialect = dialect;
        this.request = requestWith(apiKey.current());
        this.encoder = new RequestEncoder(dialect, judge.extraBody());
    }

    byte[][] encode(ModelCall call) {
        return encoder.encode(call);
    }

    /** Whether the last attempt got no connection. */
    boolean isUnreachable() {
        return unreachable;
    }

    Uni<Outcome> send(byte[][] body) {
        return apiKey.canChange()
                ? sendRenewingKey(body, MAX_KEY_RENEWALS)
                : endpoint.post(request.options(), body).onItemOrFailure().transform(this::outcomeOf);
    }

    /** Sends with the current key, and again if that is rejected and the key file has another. */
    private Uni<Outcome> sendRenewingKey(byte[][] body, int renewalsLeft) {
        if (request.key() != apiKey.current()) {
            request = requestWith(apiKey.current());
        }
        Secret key = request.key();
        return endpoint.post(request.options(), body).onItemOrFailure().transformToUni((response, failure) -> {
            Outcome outcome = outcomeOf(response, failure);
            if (outcome instanceof Outcome.Reply) {
                apiKey.recordAccepted();
            } else if (outcome instanceof Outcome.Fault fault && renewalsLeft > 0 && mayRejectKey(fault, response)) {
                return apiKey.awaitReplacement(key, mayMeanExpiry(fault))
                        .chain(replaced -> replaced
                                ? sendRenewingKey(body, renewalsLeft - 1)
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

    private KeyedRequest requestWith(@Nullable Secret key) {
        String path = dialect.path(endpoint.basePath());
        return new KeyedRequest(key, endpoint.requestOptions(path, dialect.headers(key == null ? null : key.reveal())));
    }

    private Outcome outcomeOf(HttpEndpoint.Response response, @Nullable Throwable failure) {
        unreachable = failure instanceof ConnectionException connection
                && connection.reason() == ConnectionException.Reason.UNREACHABLE;
        Outcome outcome = failure == null ? ResponseDecoder.decode(response, dialect) : connectionFault(failure);
        return outcome instanceof Outcome.Reply reply
                ? new Outcome.Reply(
                        redactor.redactReply(reply.text()), reply.cutOff(), reply.simulated(), withCost(reply.usage()))
                : sanitized(failure == null ? namingProxy((Outcome.Fault) outcome) : (Outcome.Fault) outcome);
    }

    private Outcome.Fault namingProxy(Outcome.Fault fault) {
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
                case UNREACHABLE -> Outcome.Fault.of(Kind.OUTAGE, message);
                case MISCONFIGURED -> badRoute;
                case UNREADABLE_ENCODING -> badRoute.withUnknownCost();
            };
        }
        return failure instanceof TimeoutException
                ? Outcome.Fault.of(Kind.TIMEOUT, message).withUnknownCost()
                : Outcome.Fault.of(Kind.OUTAGE, message);
    }

    /** Makes a fault safe to show and store, and adds its cost. */
    private Outcome sanitized(Outcome.Fault fault) {
        String message = redactor.redact(Excerpt.of(fault.message(), MAX_REDACTED_LENGTH));
        return fault.withMessage(Unicode.toWellFormed(Excerpt.oneLine(message, MAX_MESSAGE_LENGTH)))
                .withUsage(withCost(fault.usage()));
    }

    /**
     * Adds the cost at the configured price, unless the provider has reported one. Without a price or token counts, the
     * cost stays unknown.
     */
    private Usage withCost(Usage usage) {
        Price price = judge.price();
        if (usage.hasCostUsd() || price == null || usage.getInputTokens() == 0) {
            return usage;
        }
        return usage.toBuilder().setCostUsd(price.costOf(usage)).build();
    }
}
