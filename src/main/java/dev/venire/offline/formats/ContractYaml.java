package dev.venire.offline.formats;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.venire.v1.Contract;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;

/** Writes a contract as YAML for people to edit. Only the fields that are set are written. */
public final class ContractYaml {
    private ContractYaml() {}

    public static String write(Contract contract) {
        DumperOptions options = new DumperOptions();
        options.setDefaultFlowStyle(DumperOptions.FlowStyle.BLOCK);
        options.setNonPrintableStyle(DumperOptions.NonPrintableStyle.ESCAPE);
        options.setWidth(116);
        return new Yaml(options).dump(toYamlValue(contract));
    }

    private static Object toYamlValue(Object value) {
        if (value instanceof Struct struct) {
            Map<String, @Nullable Object> members = new TreeMap<>();
            struct.getFieldsMap().forEach((key, member) -> members.put(key, fromJson(member)));
            return members;
        } else if (value instanceof Message message) {
            Map<String, Object> fields = new LinkedHashMap<>();
            message.getAllFields().forEach((field, content) -> fields.put(field.getName(), toYamlValue(content)));
            return fields;
        } else if (value instanceof List<?> items) {
            return items.stream().map(ContractYaml::toYamlValue).toList();
        } else if (value instanceof Double number && number == number.intValue()) {
            return number.intValue();
        } else if (value instanceof ByteString bytes) {
            return Base64.getEncoder().encodeToString(bytes.toByteArray());
        }
        return value instanceof EnumValueDescriptor choice ? choice.getName() : value;
    }

    /** A JSON Schema is written as its author would write it, and not as the messages that carry it. */
    private static @Nullable Object fromJson(Value json) {
        return switch (json.getKindCase()) {
            case STRUCT_VALUE -> toYamlValue(json.getStructValue());
            case LIST_VALUE ->
                json.getListValue().getValuesList().stream()
                        .map(ContractYaml::fromJson)
                        .toList();
            case STRING_VALUE -> json.getStringValue();
            case NUMBER_VALUE -> toYamlValue(json.getNumberValue());
            case BOOL_VALUE -> json.getBoolValue();
            case NULL_VALUE, KIND_NOT_SET -> null;
        };
    }
}
