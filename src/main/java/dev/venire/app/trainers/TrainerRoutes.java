package dev.venire.app.trainers;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.venire.app.engine.Engine;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.CallContext;
import dev.venire.app.http.InboundBuffer;
import dev.venire.app.http.RequestBody;
import dev.venire.app.rest.BodyFormat;
import dev.venire.app.rest.RestResponseWriter;
import dev.venire.app.rest.Route;
import dev.venire.app.rest.Routes;
import dev.venire.grading.GradePipeline;
import dev.venire.support.input.Limits;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.TrainerOptions;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.ByteArrayInputStream;
import java.io.InputStreamReader;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The routes that speak trainers' own reward protocols. */
@Singleton
final class TrainerRoutes {

    private static final Route.Body ANY_OBJECT = new Route.Body(BodyFormat.JSON, Struct.getDescriptor());
    private static final Route.Body ANY_VALUE = new Route.Body(BodyFormat.JSON, Value.getDescriptor());
    private static final List<FieldDescriptor> OPTIONS =
            TrainerOptions.getDescriptor().getFields();
    private static final String NEMO_GYM = "/trainers/nemo-gym/{contract}/";

    /** How a route answers a body, and how it reads one that is over the size limit. */
    private record Protocol(
            BiFunction<RewardCalculator, JsonNode, Uni<JsonNode>> answer, Function<byte[], JsonNode> readOversized) {}

    private record Body(JsonNode tree, boolean oversized) {}

    private final GradePipeline pipeline;
    private final MeterRegistry meters;

    TrainerRoutes(Engine engine, MeterRegistry meters) {
        this.pipeline = engine.pipeline();
        this.meters = meters;
    }

    void addRoutes(@Observes Routes routes) {
        post(routes, "/trainers/openrlhf/{contract}", "OpenRlhfReward", OpenRlhf::reward, OpenRlhf::withoutResponse);
        post(routes, "/trainers/slime/{contract}", "SlimeReward", Slime::reward, Slime::withoutResponse);
        post(routes, NEMO_GYM + "verify", "NemoGymVerify", NemoGym::verify, NemoGym::withoutResponse);
        post(routes, NEMO_GYM + "seed_session", "NemoGymSeedSession", NemoGym::session);
        post(routes, NEMO_GYM + "close_session", "NemoGymCloseSession", NemoGym::session);
        post(routes, NEMO_GYM + "aggregate_metrics", "NemoGymAggregateMetrics", NemoGym::aggregate);
        routes.add(
                new Route("GET", NEMO_GYM + "reverify_mode", "NemoGymReverifyMode", null, OPTIONS, ANY_VALUE),
                call -> RestResponseWriter.sendJson(call, Uni.createFrom().item(TextNode.valueOf("stateless"))));
    }

    /** Adds a route that grades nothing. */
    private void post(Routes routes, String path, String operation, UnaryOperator<JsonNode> answer) {
        post(routes, path, operation, (calculator, body) -> Uni.createFrom().item(answer.apply(body)), oversized -> {
            throw ApiError.TOO_LARGE.toException();
        });
    }

    private void post(
            Routes routes,
            String path,
            String operation,
            BiFunction<RewardCalculator, JsonNode, Uni<JsonNode>> answer,
            Function<byte[], JsonNode> readOversized) {
        Route route = new Route("POST", path, operation, ANY_OBJECT, OPTIONS, ANY_VALUE);
        Protocol protocol = new Protocol(answer, readOversized);
        routes.add(
                route,
                call -> RestResponseWriter.sendJson(
                        call,
                        route.parameters(call, TrainerOptions.getDefaultInstance())
                                .chain(options -> answer(call, protocol, options))));
    }

    private Uni<JsonNode> answer(RoutingContext call, Protocol protocol, TrainerOptions options) {
        return RequestBody.read(call, OversizedBodies.MAX_EXCESS_BYTES, json -> parse(call, protocol, json))
                .chain(body -> protocol.answer()
                        .apply(
                                new RewardCalculator(
                                        pipeline,
                                        CallContext.callerOf(call),
                                        CallContext.memoryOf(call),
                                        options,
                                        meters,
                                        body.oversized()),
                                body.tree()));
    }

    private static Body parse(RoutingContext call, Protocol protocol, InboundBuffer json) {
        if (json.length() > Limits.MAX_MESSAGE_BYTES) {
            CallContext.reserve(call, OversizedBodies.bytesToRead(json.length()));
            return new Body(protocol.readOversized().apply(json.takeBytes()), true);
        }
        CallContext.reserve(call, json.footprintAsJson().toParseAsTree());
        return new Body(
                ProtoJson.parse(new InputStreamReader(new ByteArrayInputStream(json.takeBytes()), UTF_8)), false);
    }
}
