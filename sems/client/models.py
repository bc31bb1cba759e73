"""What the API answers. Statuses are plain strings and unknown fields are kept, so a newer server breaks nothing."""

from datetime import datetime
from decimal import Decimal
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict


class Model(BaseModel):
    # A command uses few of these, so each is built on first use.
    model_config = ConfigDict(extra="allow", defer_build=True)


M = TypeVar("M", bound=Model)


class Page(Model, Generic[M]):
    items: list[M]
    next: str | int | None = None


class Identity(Model):
    name: str
    office: str
    office_name: str
    roles: list[str]
    timezone: str


class Office(Model):
    id: str
    name: str
    level: str
    parent: str | None = None
    type: str = "government"
    lat: float
    lon: float
    aliases: list[str] = []
    hospital: bool = False


class Kind(Model):
    id: str
    name: str
    category: str
    unit: str = "each"
    strike_team: int | None = None
    aliases: list[str] = []


class Person(Model):
    id: str
    username: str
    name: str
    office: str
    roles: list[str] = []
    password: str | None = None  # Only in the first answer, when the server made it up.
    disabled_at: datetime | None = None
    locked: bool = False


class Token(Model):
    id: str
    token: str | None = None  # Only in the first answer to its creation.
    name: str | None = None
    office: str | None = None
    roles: list[str] = []
    desks: list[str] = []
    spend_limit: Decimal | None = None
    spend_authority: str | None = None
    created_at: datetime | None = None
    revoked_at: datetime | None = None


class Incident(Model):
    id: str
    number: str
    name: str | None = None
    office: str | None = None
    proclaimed: bool | None = None
    exercise: bool = False
    requires_approval: bool = False
    ordering_point: str | None = None
    priority_score: int | None = None
    opened_at: datetime | None = None
    warnings: list[str] = []


class Numbered(Model):
    id: str
    number: str


class Order(Model):
    id: str
    requests: list[Numbered]


class OrderDetails(Order):
    """An order's fields as they were sent, so its times are text."""

    office: str | None = None
    incident_id: str | None = None
    incident_number: str | None = None
    incident_name: str | None = None
    version: int | None = None
    exercise: bool = False
    missing: list[str] = []
    threat: str | None = None
    original_priority: str | None = None
    discipline: str = "general"
    situation: str | None = None
    task: str | None = None
    notes: str | None = None
    needed_by: str | None = None
    duration: str | None = None
    placed_at: str | None = None
    placed_by: str | None = None
    deliver_to: dict[str, Any] | None = None
    requester: dict[str, Any] | None = None
    support: dict[str, Any] | None = None
    items: list[dict[str, Any]] = []


class Quantity(Model):
    requested: int
    open: int
    filled: int
    cancelled: int
    unable: int


class Location(Model):
    words: str


class Assignment(Model):
    id: str
    provider: str
    provider_name: str | None = None
    quantity: int
    basis: str
    status: str
    eta: datetime | None = None
    late: bool = False
    mission_number: str | None = None
    tracking_number: str | None = None
    request: str | None = None
    version: int | None = None
    stage: str | None = None
    location: Location | None = None
    resource: str | None = None
    substitute: bool = False
    etd: datetime | None = None
    eta_lapsed: bool = False
    short: int = 0
    excess: int = 0
    extension_asked: datetime | None = None
    release_planned: datetime | None = None
    clearance_from: list[str] = []
    movement: dict[str, str | None] | None = None
    received_by: str | None = None
    receipt: str | None = None
    actions: list[str] = []


class Ask(Model):
    provider: str
    quantity: int
    state: str
    due_at: datetime | None = None
    substitute: str | None = None
    referral: str | None = None
    vendor: str | None = None
    cost: Decimal | None = None
    order_total: Decimal | None = None


class Refusal(Model):
    office: str
    code: str
    reason: str


class Question(Model):
    office: str
    text: str


class Task(Model):
    task: str
    due_at: datetime | None = None


class Candidate(Model):
    office: str
    name: str
    basis: str
    quantity: int
    miles: float
    eta: datetime | None = None
    why: str | None = None


class Request(Model):
    id: str
    number: str
    order: str
    office: str
    incident: str
    incident_number: str
    incident_name: str
    resource: str
    unit: str
    threat: str
    status: str
    waiting_for: str | None = None
    quantity: Quantity
    kind: str | None = None
    category: str | None = None
    version: int | None = None
    trace_id: str | None = None
    held_by: str | None = None
    path: list[str] = []
    placed_at: datetime | None = None
    needed_by: datetime | None = None
    due_at: datetime | None = None
    possible_duplicates: list[str] = []
    assignments: list[Assignment] = []
    exercise: bool = False
    discipline: str = "general"
    office_name: str | None = None
    held_by_name: str | None = None
    claimed_by: str | None = None
    sent_by: str | None = None
    entered_at: datetime | None = None
    funding: dict[str, Any] | None = None
    aircraft: dict[str, Any] | None = None
    approvals_due: list[str] = []
    asks: list[Ask] = []
    refusals: list[Refusal] = []
    question: Question | None = None
    merged_into: str | None = None
    tasks: list[Task] = []
    actions: list[str] = []
    candidates: list[Candidate] = []  # Only in a queue.


class Queue(Model):
    items: list[Request]
    total: int


class Found(Model):
    incidents: list[Incident]
    requests: list[Request]
    complete: bool


class Totals(Model):
    ordered: int
    filled: int
    en_route: int
    arrived: int
    short: int
    overdue: int


class NamedTotals(Totals):
    id: str
    name: str


class Overview(Model):
    totals: Totals
    incidents: list[NamedTotals]
    counties: list[NamedTotals]
    kinds: list[NamedTotals]
    overdue: list[Request]


class Span(Model):
    kind: str
    office: str | None = None
    start: datetime
    end: datetime | None = None
    seconds: float


class Trace(Model):
    trace_id: str | None = None
    seconds: float
    queued_seconds: float
    spans: list[Span]


class Draft(Model):
    id: str
    made_at: datetime
    order: dict[str, Any]
    missing: list[str]


class Mobilization(Model):
    lines: dict[str, str]
    text: str


class Release(Model):
    place: int
    number: str
    resource: str
    assignment: Assignment
    leave_by: datetime
    home_at: datetime
    needs_lodging: bool


class HistoryItem(Model):
    id: str | int
    type: str
    at: datetime
    office: str | None = None
    actor: str | None = None
    text: str


class MissionLine(Model):
    request: str
    number: str
    resource: str
    quantity: int
    status: str


class MissionStep(Model):
    at: datetime
    text: str


class StatusReport(Model):
    at: datetime
    status: str
    eta: datetime | None = None
    on_site_at: datetime | None = None
    past: str | None = None
    current: str | None = None
    future: str | None = None
    critical_issues: str | None = None


class Mission(Model):
    id: str
    status: str
    number: str | None = None
    agency: str
    agency_name: str
    office: str
    order: str
    incident_number: str
    incident_name: str
    proclaimed: bool
    version: int
    lines: list[MissionLine]
    kind: str = "mission"
    exercise: bool = False
    next_step: str | None = None
    steps: list[MissionStep] = []
    reports: list[StatusReport] = []


class StockLevel(Model):
    kind: str
    unit: str
    total: int
    available: int
    held: int
    committed: int
    drawdown: int
    out_of_service: dict[str, int] = {}
    stationed: dict[str, int] = {}
    hosted: dict[str, int] = {}


class Stock(Model):
    exercise: bool = False
    lending: bool = True
    kinds: list[StockLevel]
    items: list[dict[str, Any]]


class Notice(Model):
    id: str | int
    type: str
    request: str | None = None
    order: str | None = None
    at: datetime
    urgent: bool = False
    text: str


class Outcome(Model):
    status: str = "pending"
    code: str | None = None
    reason: str | None = None


class Result(Outcome):
    id: str


class Command(Result):
    results: list[Result] = []
