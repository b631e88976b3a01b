"""What stands behind the services, wired once for a web process or a worker. It connects on first use."""

from service_kit.database import Database
from service_kit.jobs.broker import Broker
from service_kit.jobs.ledger import Ledger
from service_kit.settings import Settings
from service_kit.store import Store


class Backend:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.redis_url)
        self.store = Store(self.database, settings)
        self.ledger = Ledger(self.database, settings)
        self.broker = Broker(self.database)
