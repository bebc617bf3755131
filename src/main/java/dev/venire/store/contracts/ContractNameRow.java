package dev.venire.store.contracts;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity
@Table(name = "contract_name")
class ContractNameRow {
    @Id
    String name = "";

    String hash = "";
}
