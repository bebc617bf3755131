package dev.venire.app.rest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.GradeEvent;
import io.grpc.MethodDescriptor;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A REST route, in enough detail both to serve it and to describe it in OpenAPI.
 *
 * @param path the path, with its parameters in braces
 * @param fields the fields that are read from the path and the query
 */
public record Route(
        String method,
        String path,
        String operation,
        @Nullable Body request,
        List<FieldDescriptor> fields,
        Body response) {
    private static final Pattern PARAMETER = Pattern.compile("\\{(\\w+)}");

    /** The path parameters that may contain slashes. */
    private static final Set<String> MAY_CONTAIN_SLASHES = Set.of("request_id", "name", "contract");

    /** Stands in the path for a parameter that is in the query, since clients remove an id such as ".." from a path. */
    private static final String SEE_QUERY = "-";

    /** The format and the message type of a request's or a response's body. */
    public record Body(BodyFormat format, Descriptor type) {}

    /**
     * The route of an RPC, from a line such as "POST /v1/grade". The request is the body of a POST, unless the path has
     * parameters.
     */
    static Route of(String line, MethodDescriptor<? extends Message, ? extends Message> rpc) {
        String method = line.substring(0, line.indexOf(' '));
        Descriptor request = prototype(rpc.getRequestMarshaller()).getDescriptorForType();
        Descriptor response = prototype(rpc.getResponseMarshaller()).getDescriptorForType();
        boolean hasBody = method.equals("POST") && !line.contains("{");
        BodyFormat streamed =
                response.equals(GradeEvent.getDescriptor()) ? BodyFormat.SERVER_SENT_EVENTS : BodyFormat.NDJSON;
        return new Route(
                method,
                line.substring(method.length() + 1),
                requireNonNull(rpc.getBareMethodName()),
                hasBody
                        ? new Body(rpc.getType().clientSendsOneMessage() ? BodyFormat.JSON : BodyFormat.NDJSON, request)
                        : null,
                hasBody ? List.of() : request.getFields(),
                new Body(rpc.getType().serverSendsOneMessage() ? BodyFormat.JSON : streamed, response));
    }

    static <M> M prototype(MethodDescriptor.Marshaller<M> marshaller) {
        return requireNonNull(((MethodDescriptor.PrototypeMarshaller<M>) marshaller).getMessagePrototype());
    }

    static List<FieldDescriptor> fields(Descriptor type, String... names) {
        return Stream.of(names).map(type::findFieldByName).toList();
    }

    List<String> pathParameters() {
        return PARAMETER.matcher(path).results().map(found -> found.group(1)).toList();
    }

    /** Whether the rest of the path is an id that its owner chose, and that may hold anything. */
    boolean endsInId() {
        return path.endsWith("{request_id}") || path.endsWith("{name}");
    }

    String regex() {
        return PARAMETER
                        .matcher(path)
                        .replaceAll(found -> MAY_CONTAIN_SLASHES.contains(found.group(1)) ? "(.+?)" : "([^/]+)")
                + "/?";
    }

    /** Reads the path's and the query's parameters as a message, so that they are validated as a body would be. */
    public <M extends Message> Uni<M> parameters(RoutingContext call, M prototype) {
        return Uni.createFrom().item(() -> {
            ObjectNode values = JsonNodeFactory.instance.objectNode();
            call.queryParams().forEach(parameter -> put(values, parameter.getKey(), parameter.getValue()));
            List<String> names = pathParameters();
            for (int i = 0; i < names.size(); i++) {
                String value = call.pathParam("param" + i);
                if (!(value.equals(SEE_QUERY) && values.has(names.get(i)))) {
                    put(values, names.get(i), value);
                }
            }
            return ProtoJson.read(values, prototype).orThrow();
        });
    }

    private static void put(ObjectNode values, String name, String value) {
        if (values.replace(name, TextNode.valueOf(value)) != null) {
            throw new InvalidInputException(Excerpt.oneLine(name, 80), "is given twice");
        }
    }
}
