/** The REST routes, which mirror the gRPC methods in protobuf's JSON form, and their OpenAPI document. */
@NullMarked
package dev.venire.app.rest;

import org.jspecify.annotations.NullMarked;
