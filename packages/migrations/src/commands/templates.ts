export const SQL_TEMPLATE = "-- migrate:up\n\n\n-- migrate:down\n\n";

export function classTemplate(className: string, version: string): string {
  return `import { decorator, type IMigration, type MigrationClassType } from "bannock/migrations";
import type { TransactionSQL } from "bun";

@decorator.migration()
export class ${className} implements IMigration {
  async up(tx: TransactionSQL): Promise<void> {
    // Make the change here.
    await tx\`select 1\`;
  }

  async down(tx: TransactionSQL): Promise<void> {
    // Undo it here.
    await tx\`select 1\`;
  }

  getVersion(): string {
    return "${version}";
  }

  getDependencies(): MigrationClassType[] {
    return [];
  }
}
`;
}
