package dev.venire.app.rest;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.venire.v1.CallError;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** The OpenAPI document. It is made from the table of routes and the schema's descriptors, so it cannot drift from them. */
final class OpenApiDocument {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private final ObjectNode schemas = JSON.objectNode();

    private OpenApiDocument() {}

    static ObjectNode of(List<Route> routes) {
        OpenApiDocument api = new OpenApiDocument();
        ObjectNode document = JSON.objectNode().put("openapi", "3.1.0");
        document.putObject("info")
                .put("title", "Venire")
                .put("version", "v1")
                .put(
                        "description",
                        "Each field is described in the protobuf schema, venire.v1. In a stream, each line or event has the schema that is given.");
        ObjectNode paths = document.putObject("paths");
        routes.stream()
                .sorted(Comparator.comparing(Route::path))
                .forEach(route -> paths.withObjectProperty(route.path())
                        .set(route.method().toLowerCase(Locale.ROOT), api.operation(route)));
        ObjectNode components = document.putObject("components").set("schemas", api.schemas);
        for (String scheme : List.of("bearer", "basic")) {
            components
                    .withObjectProperty("securitySchemes")
                    .putObject(scheme)
                    .put("type", "http")
                    .put("scheme", scheme);
            document.withArrayProperty("security").addObject().putArray(scheme);
        }
        return document;
    }

    private ObjectNode operation(Route route) {
        ObjectNode operation = JSON.objectNode().put("operationId", route.operation());
        for (FieldDescriptor field : route.fields()) {
            boolean inPath = route.pathParameters().contains(field.getName());
            operation
                    .withArrayProperty("parameters")
                    .addObject()
                    .put("name", field.getName())
                    .put("in", inPath ? "path" : "query")
                    .put("required", inPath)
                    .set("schema", schema(field));
        }
        if (route.request() != null) {
            operation.putObject("requestBody").put("required", true).set("content", content(route.request()));
        }
        ObjectNode responses = operation.putObject("responses");
        responses.putObject("200").put("description", "Success").set("content", content(route.response()));
        responses
                .putObject("default")
                .put("description", "Failure")
                .set("content", content(new Route.Body(BodyFormat.JSON, CallError.getDescriptor())));
        return operation;
    }

    private ObjectNode content(Route.Body body) {
        return JSON.objectNode()
                .set(body.format().contentType(), JSON.objectNode().set("schema", schema(body.type())));
    }

    private ObjectNode schema(Descriptor type) {
        return switch (type.getFullName()) {
            case "google.protobuf.Struct" -> typed("object");
            case "google.protobuf.Timestamp" -> typed("string").put("format", "date-time");
            case "google.protobuf.StringValue" -> typed("string");
            case "google.protobuf.Value" -> JSON.objectNode();

            default -> reference(type);
        };
    }

    private ObjectNode reference(Descriptor type) {
        String name = type.getFullName().replace("venire.v1.", "");
        if (!schemas.has(name)) {
            ObjectNode properties = schemas.putObject(name)
                    .put("type", "object")
                    .put("additionalProperties", false)
                    .putObject("properties");
            type.getFields().forEach(field -> properties.set(field.getName(), schema(field)));
        }
        return JSON.objectNode().put("$ref", "#/components/schemas/" + name);
    }

    private ObjectNode schema(FieldDescriptor field) {
        if (field.isMapField()) {
            return typed("object")
                    .set("additionalProperties", schema(field.getMessageType().findFieldByName("value")));
        }
        ObjectNode one =
                switch (field.getJavaType()) {
                    case MESSAGE -> schema(field.getMessageType());
                    case ENUM ->
                        typed("string")
                                .set(
                                        "enum",
                                        JSON.arrayNode()
                                                .addAll(field.getEnumType().getValues().stream()
                                                        .map(value -> JSON.textNode(value.getName()))
                                                        .toList()));
                    case INT -> typed("integer").put("format", "int32");
                    case DOUBLE, FLOAT -> typed("number").put("format", "double");
                    case BOOLEAN -> typed("boolean");
                    case BYTE_STRING -> typed("string").put("contentEncoding", "base64");
                    case STRING, LONG -> typed("string");
                };
        return field.isRepeated() ? typed("array").set("items", one) : one;
    }

    private static ObjectNode typed(String type) {
        return JSON.objectNode().put("type", type);
    }
}
