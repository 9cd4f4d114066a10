SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE public.claims (
    token text NOT NULL COLLATE pg_catalog."C",
    task_type text NOT NULL COLLATE pg_catalog."C",
    claim_number bigint DEFAULT 0 NOT NULL,
    worker text NOT NULL COLLATE pg_catalog."C",
    guarantee text NOT NULL COLLATE pg_catalog."C",
    lease_ts bigint DEFAULT 0 NOT NULL,
    size integer DEFAULT 0 NOT NULL,
    spans_json text NOT NULL,
    notes_json text,
    note_number bigint DEFAULT 0 NOT NULL,
    charges_json text,
    progress_json text
)
WITH (fillfactor='70', autovacuum_vacuum_scale_factor='0.02', vacuum_truncate='false');


COMMENT ON TABLE public.claims IS '[offpeak /@core]';


CREATE TABLE public.completions (
    student text NOT NULL COLLATE pg_catalog."C",
    course text NOT NULL COLLATE pg_catalog."C"
);


COMMENT ON TABLE public.completions IS '[offpeak /registrar]';


CREATE TABLE public.enrollment_file_parts (
    job_id bigint DEFAULT 0 NOT NULL,
    form text DEFAULT 'text'::text NOT NULL COLLATE pg_catalog."C",
    first_byte bigint DEFAULT 0 NOT NULL,
    bytes bytea NOT NULL
);


COMMENT ON TABLE public.enrollment_file_parts IS '[offpeak /enrollment]';


CREATE TABLE public.enrollment_files (
    job_id bigint DEFAULT 0 NOT NULL,
    name text NOT NULL,
    options_json text NOT NULL,
    layout_json text,
    next_line integer DEFAULT 0 NOT NULL,
    next_offset bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.enrollment_files IS '[offpeak /enrollment]';


CREATE TABLE public.enrollment_locks (
    slot integer DEFAULT 0 NOT NULL,
    turn bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.enrollment_locks IS '[offpeak /enrollment]';


CREATE TABLE public.jobs (
    id bigint NOT NULL,
    type text NOT NULL COLLATE pg_catalog."C",
    title text NOT NULL,
    description text,
    user_id text COLLATE pg_catalog."C",
    job_key text,
    priority integer DEFAULT 0 NOT NULL,
    status text DEFAULT 'pending'::text NOT NULL COLLATE pg_catalog."C",
    reason text,
    notify_json text NOT NULL,
    info_json text NOT NULL,
    created_ts bigint DEFAULT 0 NOT NULL,
    run_ts bigint,
    start_ts bigint,
    end_ts bigint,
    deadline_ts bigint,
    wake_ts bigint,
    sealed integer DEFAULT 0 NOT NULL,
    stage integer DEFAULT 0 NOT NULL,
    last_stage integer DEFAULT 0 NOT NULL,
    waiting_for integer DEFAULT 0 NOT NULL,
    max_running integer,
    failure_limit integer,
    failure_base integer DEFAULT 0 NOT NULL,
    total integer DEFAULT 0 NOT NULL,
    running integer DEFAULT 0 NOT NULL,
    succeeded integer DEFAULT 0 NOT NULL,
    failed integer DEFAULT 0 NOT NULL,
    cancelled integer DEFAULT 0 NOT NULL,
    uncertain integer DEFAULT 0 NOT NULL,
    task_ms bigint DEFAULT 0 NOT NULL,
    urgency integer DEFAULT 0 NOT NULL,
    spare text COLLATE pg_catalog."C",
    required_tags text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C"
)
WITH (fillfactor='70', autovacuum_vacuum_scale_factor='0.02', vacuum_truncate='false');


COMMENT ON TABLE public.jobs IS '[offpeak /@core]';


CREATE TABLE public.queued_enrollments (
    job_id bigint DEFAULT 0 NOT NULL,
    line integer DEFAULT 0 NOT NULL,
    student text COLLATE pg_catalog."C",
    offering text COLLATE pg_catalog."C",
    section text COLLATE pg_catalog."C",
    outcome text DEFAULT 'queued'::text NOT NULL COLLATE pg_catalog."C",
    skip_reason text,
    cells_json text NOT NULL
);


COMMENT ON TABLE public.queued_enrollments IS '[offpeak /enrollment]';


CREATE TABLE public.tasks (
    id bigint NOT NULL,
    job_id bigint DEFAULT 0 NOT NULL,
    seq integer DEFAULT 0 NOT NULL,
    type text NOT NULL COLLATE pg_catalog."C",
    stage integer DEFAULT 0 NOT NULL,
    user_id text COLLATE pg_catalog."C",
    priority integer DEFAULT 0 NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    crashes integer DEFAULT 0 NOT NULL,
    status text DEFAULT 'pending'::text NOT NULL COLLATE pg_catalog."C",
    success integer DEFAULT 0 NOT NULL,
    message text,
    start_ts bigint DEFAULT 0 NOT NULL,
    end_ts bigint DEFAULT 0 NOT NULL,
    deadline_ts bigint,
    data_json text NOT NULL,
    outages integer DEFAULT 0 NOT NULL,
    deferrals integer DEFAULT 0 NOT NULL,
    group_key text COLLATE pg_catalog."C"
)
WITH (fillfactor='50');


COMMENT ON TABLE public.tasks IS '[offpeak /@core]';


CREATE VIEW public.enrollment_queue AS
 SELECT t.id AS task_id,
    t.job_id,
    j.title,
    t.status,
    t.attempts,
    q.line,
    q.student,
    q.offering,
    q.section
   FROM ((public.jobs j
     JOIN public.tasks t ON ((t.job_id = j.id)))
     LEFT JOIN public.queued_enrollments q ON (((q.job_id = t.job_id) AND ((q.line)::numeric = ((jsonb_path_query_first((regexp_replace(t.data_json, '\\u(0000|d[89a-f]..)'::text, '\\ufffd'::text, 'g'::text))::jsonb, '$."line"'::jsonpath) #>> '{}'::text[]))::numeric))))
  WHERE ((j.end_ts IS NULL) AND (t.type = 'enrollment'::text) AND (t.status = ANY (ARRAY['pending'::text, 'running'::text])));


CREATE TABLE public.enrollment_reports (
    name text NOT NULL COLLATE pg_catalog."C",
    setting_json text NOT NULL
);


COMMENT ON TABLE public.enrollment_reports IS '[offpeak /enrollment]';


CREATE TABLE public.enrollments (
    student text NOT NULL COLLATE pg_catalog."C",
    section text NOT NULL COLLATE pg_catalog."C"
);


COMMENT ON TABLE public.enrollments IS '[offpeak /registrar]';


CREATE TABLE public.events (
    id bigint NOT NULL,
    created_ts bigint DEFAULT 0 NOT NULL,
    type text NOT NULL COLLATE pg_catalog."C",
    task_type text COLLATE pg_catalog."C",
    job_id bigint,
    actor text COLLATE pg_catalog."C",
    message text NOT NULL
);


COMMENT ON TABLE public.events IS '[offpeak /@core]';


ALTER TABLE public.events ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.events_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE public.job_alerts (
    job_type text NOT NULL COLLATE pg_catalog."C",
    address text NOT NULL COLLATE pg_catalog."C",
    only_failures integer DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.job_alerts IS '[offpeak /@core]';


CREATE TABLE public.job_dependencies (
    job_id bigint DEFAULT 0 NOT NULL,
    after_job_id bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.job_dependencies IS '[offpeak /@core]';


CREATE TABLE public.job_keys (
    key_hash text NOT NULL COLLATE pg_catalog."C",
    job_id bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.job_keys IS '[offpeak /@core]';


CREATE TABLE public.job_removals (
    job_id bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.job_removals IS '[offpeak /@core]';


CREATE VIEW public.job_tasks AS
 SELECT j.id AS job_id,
    j.type AS job_type,
    j.title,
    j.status AS job_status,
    t.id AS task_id,
    t.type AS task_type,
    t.status,
    t.attempts,
    t.message,
    ('1970-01-01 00:00:00'::timestamp without time zone + ((NULLIF(t.start_ts, 0))::double precision * '00:00:00.001'::interval)) AS started_at,
    ('1970-01-01 00:00:00'::timestamp without time zone + ((NULLIF(t.end_ts, 0))::double precision * '00:00:00.001'::interval)) AS ended_at,
    t.data_json
   FROM (public.jobs j
     JOIN public.tasks t ON ((t.job_id = j.id)));


CREATE TABLE public.job_types (
    name text NOT NULL COLLATE pg_catalog."C",
    max_tasks_per_hour integer,
    max_tasks_per_sess integer,
    max_task_attempts integer,
    default_priority integer,
    default_duration bigint,
    defaults_json text NOT NULL,
    claim_number bigint DEFAULT 0 NOT NULL,
    limits_json text,
    ledger_json text
)
WITH (fillfactor='70', autovacuum_vacuum_scale_factor='0.02', vacuum_truncate='false');


COMMENT ON TABLE public.job_types IS '[offpeak /@core]';


ALTER TABLE public.jobs ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.jobs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE VIEW public.jobs_ordered AS
 SELECT jobs.id,
    jobs.type,
    jobs.title,
    jobs.user_id,
    jobs.priority,
    jobs.status,
    ('1970-01-01 00:00:00'::timestamp without time zone + ((NULLIF(jobs.created_ts, 0))::double precision * '00:00:00.001'::interval)) AS created_at,
    ('1970-01-01 00:00:00'::timestamp without time zone + ((NULLIF(jobs.deadline_ts, 0))::double precision * '00:00:00.001'::interval)) AS deadline,
    jobs.total,
    jobs.running,
    jobs.succeeded,
    jobs.failed,
    jobs.cancelled,
    jobs.uncertain
   FROM public.jobs
  WHERE (jobs.end_ts IS NULL)
  ORDER BY (jobs.priority > 1000000000) DESC, (jobs.urgency = 2) DESC, jobs.priority DESC, (jobs.deadline_ts IS NULL), jobs.deadline_ts, jobs.id;


CREATE TABLE public.message_parts (
    job_id bigint DEFAULT 0 NOT NULL,
    digest text NOT NULL COLLATE pg_catalog."C",
    seq integer DEFAULT 0 NOT NULL,
    bytes bytea NOT NULL
);


COMMENT ON TABLE public.message_parts IS '[offpeak /message]';


CREATE VIEW public.message_queue AS
 SELECT t.id AS task_id,
    t.job_id,
    j.title,
    t.status,
    t.attempts,
    t.message,
    replace(COALESCE((jsonb_path_query_first((regexp_replace(t.data_json, '\\u(0000|d[89a-f]..)'::text, '\\ufffd'::text, 'g'::text))::jsonb, '$."to"'::jsonpath) #>> '{}'::text[]), (jsonb_path_query_first((regexp_replace(t.data_json, '\\u(0000|d[89a-f]..)'::text, '\\ufffd'::text, 'g'::text))::jsonb, '$."$typed"."to"'::jsonpath) #>> '{}'::text[])), '"'::text, ''::text) AS recipient
   FROM (public.jobs j
     JOIN public.tasks t ON ((t.job_id = j.id)))
  WHERE ((j.end_ts IS NULL) AND (t.type = 'message'::text) AND (t.status = ANY (ARRAY['pending'::text, 'running'::text])));


CREATE TABLE public.messages (
    job_id bigint DEFAULT 0 NOT NULL,
    message_key text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL,
    details_json text NOT NULL
);


COMMENT ON TABLE public.messages IS '[offpeak /message]';


CREATE TABLE public.offpeak_bounces (
    id bigint NOT NULL,
    job_id bigint DEFAULT 0 NOT NULL,
    task_id bigint DEFAULT 0 NOT NULL,
    digest text NOT NULL COLLATE pg_catalog."C",
    kind text DEFAULT 'soft'::text NOT NULL COLLATE pg_catalog."C",
    status text COLLATE pg_catalog."C",
    reason text NOT NULL,
    read_ts bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_bounces IS '[offpeak /message]';


ALTER TABLE public.offpeak_bounces ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.offpeak_bounces_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE public.offpeak_cancelled_times (
    job_id bigint DEFAULT 0 NOT NULL,
    seq integer DEFAULT 0 NOT NULL,
    run_ts bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_cancelled_times IS '[offpeak /@core]';


CREATE TABLE public.offpeak_dropped_lines (
    job_id bigint DEFAULT 0 NOT NULL,
    line integer DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_dropped_lines IS '[offpeak /enrollment]';


CREATE TABLE public.offpeak_groups (
    task_type text NOT NULL COLLATE pg_catalog."C",
    group_key text NOT NULL COLLATE pg_catalog."C",
    ledger_json text,
    expires_ts bigint DEFAULT 0 NOT NULL,
    paused_until_ts bigint DEFAULT 0 NOT NULL,
    outage_reason text,
    outage_count integer DEFAULT 0 NOT NULL,
    probe_ts bigint DEFAULT 0 NOT NULL,
    wake_ts bigint
);


COMMENT ON TABLE public.offpeak_groups IS '[offpeak /@core]';


CREATE TABLE public.offpeak_inactive (
    kind text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    reason text NOT NULL
);


COMMENT ON TABLE public.offpeak_inactive IS '[offpeak /registrar]';


CREATE TABLE public.offpeak_inbox (
    id bigint NOT NULL,
    task_type text COLLATE pg_catalog."C",
    topic text COLLATE pg_catalog."C",
    data text,
    priority bigint,
    run_ts bigint,
    job_key text,
    refused_ts bigint DEFAULT 0 NOT NULL,
    reason text
);


COMMENT ON TABLE public.offpeak_inbox IS '[offpeak /@core]';


ALTER TABLE public.offpeak_inbox ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.offpeak_inbox_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE public.offpeak_job_traces (
    job_id bigint DEFAULT 0 NOT NULL,
    carrier_json text NOT NULL
);


COMMENT ON TABLE public.offpeak_job_traces IS '[offpeak /@core]';


CREATE TABLE public.offpeak_mail_bookmarks (
    name text NOT NULL COLLATE pg_catalog."C",
    reached bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_mail_bookmarks IS '[offpeak /message]';


CREATE TABLE public.offpeak_mail_secrets (
    name text NOT NULL COLLATE pg_catalog."C",
    secret text NOT NULL COLLATE pg_catalog."C"
);


COMMENT ON TABLE public.offpeak_mail_secrets IS '[offpeak /message]';


CREATE TABLE public.offpeak_migrations (
    owner text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    applied_ts bigint DEFAULT 0 NOT NULL,
    job_tables text NOT NULL
);


COMMENT ON TABLE public.offpeak_migrations IS '[offpeak /]';


CREATE TABLE public.offpeak_quotas (
    name text NOT NULL COLLATE pg_catalog."C",
    entries_json text NOT NULL,
    profile_version integer DEFAULT 0 NOT NULL,
    profile_edited integer DEFAULT 0 NOT NULL,
    claim_number bigint DEFAULT 0 NOT NULL,
    ledger_json text,
    spenders_json text
);


COMMENT ON TABLE public.offpeak_quotas IS '[offpeak /@core]';


CREATE TABLE public.offpeak_recipients (
    job_id bigint DEFAULT 0 NOT NULL,
    seq integer DEFAULT 0 NOT NULL,
    task_id bigint DEFAULT 0 NOT NULL,
    address_hash bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_recipients IS '[offpeak /message]';


CREATE TABLE public.offpeak_refusals (
    id bigint NOT NULL,
    task_type text NOT NULL COLLATE pg_catalog."C",
    task_id bigint DEFAULT 0 NOT NULL,
    job_id bigint DEFAULT 0 NOT NULL,
    recipient text NOT NULL,
    gist text NOT NULL COLLATE pg_catalog."C",
    reason text NOT NULL,
    state text DEFAULT 'open'::text NOT NULL COLLATE pg_catalog."C",
    since_ts bigint DEFAULT 0 NOT NULL,
    ended integer DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_refusals IS '[offpeak /message]';


ALTER TABLE public.offpeak_refusals ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.offpeak_refusals_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE public.offpeak_remote_claims (
    token text NOT NULL COLLATE pg_catalog."C",
    handout_json text NOT NULL,
    finished integer DEFAULT 0 NOT NULL,
    expires_ts bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_remote_claims IS '[offpeak /@core]';


CREATE TABLE public.offpeak_section_terms (
    section text NOT NULL COLLATE pg_catalog."C",
    term text COLLATE pg_catalog."C"
);


COMMENT ON TABLE public.offpeak_section_terms IS '[offpeak /registrar]';


CREATE TABLE public.offpeak_subscriptions (
    topic text NOT NULL COLLATE pg_catalog."C",
    task_type text NOT NULL COLLATE pg_catalog."C"
);


COMMENT ON TABLE public.offpeak_subscriptions IS '[offpeak /@core]';


CREATE TABLE public.offpeak_suppressed_mails (
    job_id bigint DEFAULT 0 NOT NULL,
    task_id bigint DEFAULT 0 NOT NULL,
    address text NOT NULL,
    reason text NOT NULL
);


COMMENT ON TABLE public.offpeak_suppressed_mails IS '[offpeak /message]';


CREATE TABLE public.offpeak_suppressions (
    id bigint NOT NULL,
    address_key text NOT NULL COLLATE pg_catalog."C",
    list_name text NOT NULL COLLATE pg_catalog."C",
    address text NOT NULL,
    reason text,
    by_link integer DEFAULT 0 NOT NULL,
    created_ts bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_suppressions IS '[offpeak /message]';


ALTER TABLE public.offpeak_suppressions ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.offpeak_suppressions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE public.offpeak_task_results (
    job_id bigint DEFAULT 0 NOT NULL,
    seq bigint DEFAULT 0 NOT NULL,
    result_json text NOT NULL
);


COMMENT ON TABLE public.offpeak_task_results IS '[offpeak /@core]';


CREATE TABLE public.offpeak_unmet_dependencies (
    job_id bigint DEFAULT 0 NOT NULL,
    after_job_id bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.offpeak_unmet_dependencies IS '[offpeak /@core]';


CREATE TABLE public.prerequisites (
    course text NOT NULL COLLATE pg_catalog."C",
    requires text NOT NULL COLLATE pg_catalog."C"
);


COMMENT ON TABLE public.prerequisites IS '[offpeak /registrar]';


CREATE TABLE public.profile_versions (
    task_type text NOT NULL COLLATE pg_catalog."C",
    version integer DEFAULT 0 NOT NULL,
    entries_json text NOT NULL,
    changed_by text COLLATE pg_catalog."C",
    changed_ts bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.profile_versions IS '[offpeak /@core]';


CREATE TABLE public.profiles (
    task_type text NOT NULL COLLATE pg_catalog."C",
    seq integer DEFAULT 0 NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    start_time text COLLATE pg_catalog."C",
    end_time text COLLATE pg_catalog."C",
    sat integer DEFAULT 0 NOT NULL,
    sun integer DEFAULT 0 NOT NULL,
    mon integer DEFAULT 0 NOT NULL,
    tue integer DEFAULT 0 NOT NULL,
    wed integer DEFAULT 0 NOT NULL,
    thu integer DEFAULT 0 NOT NULL,
    fri integer DEFAULT 0 NOT NULL,
    max_per_hour integer,
    max_per_sess integer,
    max_per_day integer,
    spread integer DEFAULT 0 NOT NULL,
    default_priority integer,
    block_size integer,
    entry_rank integer,
    conditions_json text NOT NULL,
    limits_json text
);


COMMENT ON TABLE public.profiles IS '[offpeak /@core]';


CREATE TABLE public.queue_stats (
    task_type text NOT NULL COLLATE pg_catalog."C",
    claim_number bigint DEFAULT 0 NOT NULL,
    job_type text NOT NULL COLLATE pg_catalog."C",
    starts integer DEFAULT 0 NOT NULL,
    counted_ts bigint DEFAULT 0 NOT NULL,
    closed integer DEFAULT 0 NOT NULL,
    max_per_hour integer,
    max_per_day integer
)
WITH (fillfactor='70', autovacuum_vacuum_scale_factor='0.02', vacuum_truncate='false');


COMMENT ON TABLE public.queue_stats IS '[offpeak /@core]';


CREATE TABLE public.schedules (
    name text NOT NULL COLLATE pg_catalog."C",
    fired_ts bigint DEFAULT 0 NOT NULL,
    next_ts bigint,
    cron text COLLATE pg_catalog."C",
    time_zone text COLLATE pg_catalog."C",
    planned_ts bigint DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.schedules IS '[offpeak /@core]';


CREATE TABLE public.sections (
    section text NOT NULL COLLATE pg_catalog."C",
    offering text NOT NULL COLLATE pg_catalog."C",
    course text COLLATE pg_catalog."C",
    number text COLLATE pg_catalog."C",
    capacity integer,
    campus text COLLATE pg_catalog."C",
    gender text COLLATE pg_catalog."C",
    enrolled integer DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.sections IS '[offpeak /registrar]';


CREATE TABLE public.settings (
    name text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL
);


COMMENT ON TABLE public.settings IS '[offpeak /@core]';


CREATE TABLE public.skipped_recipients (
    id bigint NOT NULL,
    job_id bigint DEFAULT 0 NOT NULL,
    line integer,
    address text NOT NULL,
    reason text NOT NULL
);


COMMENT ON TABLE public.skipped_recipients IS '[offpeak /message]';


ALTER TABLE public.skipped_recipients ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.skipped_recipients_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE public.students (
    student text NOT NULL COLLATE pg_catalog."C",
    name text,
    email text,
    gender text COLLATE pg_catalog."C",
    campus text COLLATE pg_catalog."C",
    last_logon bigint
);


COMMENT ON TABLE public.students IS '[offpeak /registrar]';


CREATE TABLE public.task_failures (
    job_id bigint DEFAULT 0 NOT NULL,
    seq integer DEFAULT 0 NOT NULL,
    task_type text COLLATE pg_catalog."C",
    state text COLLATE pg_catalog."C",
    failed_ts bigint,
    stack text,
    error_key text COLLATE pg_catalog."C"
);


COMMENT ON TABLE public.task_failures IS '[offpeak /@core]';


CREATE TABLE public.task_ranges (
    id bigint NOT NULL,
    task_type text NOT NULL COLLATE pg_catalog."C",
    job_id bigint DEFAULT 0 NOT NULL,
    stage integer DEFAULT 0 NOT NULL,
    state text DEFAULT 'ready'::text NOT NULL COLLATE pg_catalog."C",
    run_ts bigint DEFAULT 0 NOT NULL,
    job_rank integer DEFAULT 0 NOT NULL,
    job_deadline_ts bigint DEFAULT 0 NOT NULL,
    task_rank integer DEFAULT 0 NOT NULL,
    task_deadline_ts bigint DEFAULT 0 NOT NULL,
    first_seq integer DEFAULT 0 NOT NULL,
    last_seq integer DEFAULT 0 NOT NULL,
    task_bytes integer DEFAULT 0 NOT NULL,
    group_key text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C",
    shelf text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C",
    rest_json text,
    rest_count integer DEFAULT 0 NOT NULL,
    rest_span integer DEFAULT 0 NOT NULL
)
WITH (fillfactor='70', autovacuum_vacuum_scale_factor='0.02', vacuum_truncate='false');


COMMENT ON TABLE public.task_ranges IS '[offpeak /@core]';


ALTER TABLE public.task_ranges ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.task_ranges_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE TABLE public.task_types (
    name text NOT NULL COLLATE pg_catalog."C",
    max_attempts integer,
    max_running integer,
    default_priority integer,
    default_duration bigint,
    defaults_json text NOT NULL,
    profile_version integer DEFAULT 0 NOT NULL,
    profile_edited integer DEFAULT 0 NOT NULL,
    claim_number bigint DEFAULT 0 NOT NULL,
    edited_claim_number bigint DEFAULT 0 NOT NULL,
    rotation_after bigint DEFAULT 0 NOT NULL,
    rotation_until bigint DEFAULT 0 NOT NULL,
    spread_ts double precision DEFAULT 0 NOT NULL,
    paused_until_ts bigint DEFAULT 0 NOT NULL,
    outage_reason text,
    outage_count integer DEFAULT 0 NOT NULL,
    probe_ts bigint DEFAULT 0 NOT NULL,
    parked_ts bigint DEFAULT 0 NOT NULL,
    task_ms double precision,
    last_cycle_json text,
    outage_ts bigint DEFAULT 0 NOT NULL,
    answered_ts bigint DEFAULT 0 NOT NULL,
    ledger_json text,
    group_edition bigint DEFAULT 0 NOT NULL,
    group_turns_json text
)
WITH (fillfactor='70', autovacuum_vacuum_scale_factor='0.02', vacuum_truncate='false');


COMMENT ON TABLE public.task_types IS '[offpeak /@core]';


ALTER TABLE public.tasks ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.tasks_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


CREATE VIEW public.tasks_ordered AS
 SELECT t.id,
    t.type,
    t.job_id,
    t.user_id,
    t.priority,
    t.attempts,
    r.state,
    ('1970-01-01 00:00:00'::timestamp without time zone + ((NULLIF(r.run_ts, 0))::double precision * '00:00:00.001'::interval)) AS run_at,
    ('1970-01-01 00:00:00'::timestamp without time zone + ((NULLIF(t.deadline_ts, 0))::double precision * '00:00:00.001'::interval)) AS deadline,
    t.data_json
   FROM (public.task_ranges r
     JOIN public.tasks t ON (((t.job_id = r.job_id) AND ((t.seq >= r.first_seq) AND (t.seq <= (r.last_seq + r.rest_span))) AND (COALESCE(t.group_key, ''::text) = r.group_key))))
  ORDER BY r.task_type, r.job_rank, r.job_deadline_ts, r.job_id, r.task_rank, r.task_deadline_ts, t.seq;


CREATE TABLE public.workers (
    worker_key text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    kind text DEFAULT 'cron'::text NOT NULL COLLATE pg_catalog."C",
    task_types_json text NOT NULL,
    start_ts bigint DEFAULT 0 NOT NULL,
    seen_ts bigint DEFAULT 0 NOT NULL,
    previous_ts bigint,
    earlier_ts bigint,
    tags_json text,
    slots integer DEFAULT 0 NOT NULL
);


COMMENT ON TABLE public.workers IS '[offpeak /@core]';


INSERT INTO public.claims VALUES
	('1cfdc44e-3dfb-4141-b8f8-8da6944b31b4', 'work', 4, 'host:28023', 'at-least-once', 1799064060001, 1, '[[9,1,1]]', NULL, 0, '{"taskType":"work","claimedAt":1799064000000,"reservedAt":1799064035000,"arrivalMs":5000,"isCold":true,"terms":[{"version":2,"limits":{"3600000":50,"86400000":500}},{"version":-1,"limits":{"3600000":40}}],"scopes":{"type work":{"terms":0,"held":1,"reserved":1,"starts":[[0,0,3]]},"job-type staged":{"terms":1,"held":1,"reserved":1,"starts":[]}},"jobTypes":{"9":"staged"},"costs":{},"running":[],"steppers":[9]}', NULL),
	('3a437ab6-f6bd-4daa-97e3-b17e1961731a', 'message', 3, 'host:28023', 'at-most-once', 1799064060002, 2, '[[10,2,3]]', NULL, 0, '{"taskType":"message","claimedAt":1799064000000,"reservedAt":1799064035000,"arrivalMs":600000,"isCold":true,"terms":[{"version":1,"limits":{"3600000":100}}],"scopes":{"type message":{"terms":0,"held":2,"reserved":2,"starts":[[0,0,1]]}},"jobTypes":{},"costs":{},"running":[],"steppers":[]}', NULL);


INSERT INTO public.completions VALUES
	('0041', 'CHEM101'),
	('0042', 'CHEM101'),
	('0045', 'CHEM101');


INSERT INTO public.enrollment_file_parts VALUES
	(12, 'text', 0, '\x53747564656e742049442c4e616d652c4f66666572696e672c53656374696f6e2c526f6c650a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034322c426f2053616d706c652c2c42494f2d312c73747564656e740a303034332c43686c6fc3a9204d6f64c3a86c652c42494f2d46414c4c2c2c73747564656e740a303034342c44657620506c616365686f6c6465722c42494f2d46414c4c2c322c73747564656e740a303034352c457661204dc3bc737465722c42494f2d46414c4c2c2c73747564656e740a303034362c4661726973204d697468616c2c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c4348454d2d312c73747564656e740a303034322c426f2053616d706c652c2c4348454d2d312c73747564656e740a303034352c457661204dc3bc737465722c2c4348454d2d312c73747564656e740a303034372c2247696c20546573742c204a722e222c2c4348454d2d312c73747564656e740a303034382c48616e612044656d6f2c2c5357494d2d312c73747564656e740a303931372c496461204e6f626f64792c2c42494f2d322c73747564656e740a542d3130302c4a6f204c656374757265722c2c42494f2d312c746561636865720a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a303034312c416e61204578616d706c652c2c42494f2d312c73747564656e740a');


INSERT INTO public.enrollment_files VALUES
	(11, 'upload', '{"fileName":"upload"}', '{"file":"upload","format":"csv","encoding":"utf-8 or windows-1252","delimiter":",","headers":["Student ID","Name","Offering","Section","Role"],"columns":{"student":0,"section":3,"offering":2,"role":4},"ids":["student","section","offering"],"required":[["student"],["section","offering"]],"start":{"offset":38,"line":2}}', 0, 0),
	(12, 'upload', '{"fileName":"upload"}', '{"file":"upload","format":"csv","encoding":"utf-8 or windows-1252","delimiter":",","headers":["Student ID","Name","Offering","Section","Role"],"columns":{"student":0,"section":3,"offering":2,"role":4},"ids":["student","section","offering"],"required":[["student"],["section","offering"]],"start":{"offset":38,"line":2}}', 0, 0);


INSERT INTO public.enrollment_locks VALUES
	(0, 0),
	(1, 0),
	(2, 0),
	(3, 0),
	(4, 0),
	(5, 0),
	(6, 0),
	(7, 0),
	(8, 0),
	(9, 0),
	(10, 0),
	(11, 0),
	(12, 0),
	(13, 0),
	(14, 0),
	(15, 0),
	(16, 0),
	(17, 0),
	(18, 0),
	(19, 0),
	(20, 0),
	(21, 0),
	(22, 0),
	(23, 0),
	(24, 0),
	(25, 0),
	(26, 0),
	(27, 0),
	(28, 0),
	(29, 0),
	(30, 0),
	(31, 0),
	(32, 0),
	(33, 0),
	(34, 0),
	(35, 0),
	(36, 0),
	(37, 0),
	(38, 0),
	(39, 0),
	(40, 0),
	(41, 0),
	(42, 0),
	(43, 0),
	(44, 0),
	(45, 0),
	(46, 0),
	(47, 0),
	(48, 0),
	(49, 0),
	(50, 0),
	(51, 0),
	(52, 0),
	(53, 0),
	(54, 0),
	(55, 0),
	(56, 0),
	(57, 0),
	(58, 0),
	(59, 0),
	(60, 0),
	(61, 0),
	(62, 0),
	(63, 0),
	(64, 0),
	(65, 0),
	(66, 0),
	(67, 0),
	(68, 0),
	(69, 0),
	(70, 0),
	(71, 0),
	(72, 0),
	(73, 0),
	(74, 0),
	(75, 0),
	(76, 0),
	(77, 0),
	(78, 0),
	(79, 0),
	(80, 0),
	(81, 0),
	(82, 0),
	(83, 0),
	(84, 0),
	(85, 0),
	(86, 0),
	(87, 0),
	(88, 0),
	(89, 0),
	(90, 0),
	(91, 0),
	(92, 0),
	(93, 0),
	(94, 0),
	(95, 0),
	(96, 0),
	(97, 0),
	(98, 0),
	(99, 0);
INSERT INTO public.enrollment_locks VALUES
	(100, 0),
	(101, 0),
	(102, 0),
	(103, 0),
	(104, 0),
	(105, 0),
	(106, 0),
	(107, 0),
	(108, 0),
	(109, 0),
	(110, 0),
	(111, 0),
	(112, 0),
	(113, 0),
	(114, 0),
	(115, 0),
	(116, 0),
	(117, 0),
	(118, 0),
	(119, 0),
	(120, 0),
	(121, 0),
	(122, 0),
	(123, 0),
	(124, 0),
	(125, 0),
	(126, 0),
	(127, 0),
	(128, 0),
	(129, 0),
	(130, 0),
	(131, 0),
	(132, 0),
	(133, 0),
	(134, 0),
	(135, 0),
	(136, 0),
	(137, 0),
	(138, 0),
	(139, 0),
	(140, 0),
	(141, 0),
	(142, 0),
	(143, 0),
	(144, 0),
	(145, 0),
	(146, 0),
	(147, 0),
	(148, 0),
	(149, 0),
	(150, 0),
	(151, 0),
	(152, 0),
	(153, 0),
	(154, 0),
	(155, 0),
	(156, 0),
	(157, 0),
	(158, 0),
	(159, 0),
	(160, 0),
	(161, 0),
	(162, 0),
	(163, 0),
	(164, 0),
	(165, 0),
	(166, 0),
	(167, 0),
	(168, 0),
	(169, 0),
	(170, 0),
	(171, 0),
	(172, 0),
	(173, 0),
	(174, 0),
	(175, 0),
	(176, 0),
	(177, 0),
	(178, 0),
	(179, 0),
	(180, 0),
	(181, 0),
	(182, 0),
	(183, 0),
	(184, 0),
	(185, 0),
	(186, 0),
	(187, 0),
	(188, 0),
	(189, 0),
	(190, 0),
	(191, 0),
	(192, 0),
	(193, 0),
	(194, 0),
	(195, 0),
	(196, 0),
	(197, 0),
	(198, 0),
	(199, 0);
INSERT INTO public.enrollment_locks VALUES
	(200, 0),
	(201, 0),
	(202, 0),
	(203, 0),
	(204, 0),
	(205, 0),
	(206, 0),
	(207, 0),
	(208, 0),
	(209, 0),
	(210, 0),
	(211, 0),
	(212, 0),
	(213, 0),
	(214, 0),
	(215, 0),
	(216, 0),
	(217, 0),
	(218, 0),
	(219, 0),
	(220, 0),
	(221, 0),
	(222, 0),
	(223, 0),
	(224, 0),
	(225, 0),
	(226, 0),
	(227, 0),
	(228, 0),
	(229, 0),
	(230, 0),
	(231, 0),
	(232, 0),
	(233, 0),
	(234, 0),
	(235, 0),
	(236, 0),
	(237, 0),
	(238, 0),
	(239, 0),
	(240, 0),
	(241, 0),
	(242, 0),
	(243, 0),
	(244, 0),
	(245, 0),
	(246, 0),
	(247, 0),
	(248, 0),
	(249, 0),
	(250, 0),
	(251, 0),
	(252, 0),
	(253, 0),
	(254, 0),
	(255, 0);


INSERT INTO public.events VALUES
	(1, 1799064000000, 'profile.changed', 'work', NULL, 'admin', 'Profile version 2: added "edited", removed "always".'),
	(2, 1799064000000, 'job-type.changed', NULL, NULL, NULL, 'Job type "staged" set to {"alerts":["alerts@example.edu"],"maxPerHour":40}.'),
	(3, 1799064000000, 'job.cancelled', NULL, 3, NULL, 'Job 3 was cancelled.'),
	(4, 1799064000000, 'job.ended', NULL, 3, NULL, 'Job 3 cancelled: 0 of 1 tasks succeeded.'),
	(5, 1799064000000, 'job.paused', NULL, 4, NULL, 'Job 4 was paused.'),
	(6, 1799064000000, 'group.paused', 'sync', NULL, NULL, 'Group "c" paused until 2027-01-04T13:00:00.000Z.'),
	(7, 1799064000000, 'cycle.ended', 'sync', NULL, NULL, '2 started, 2 succeeded. The waiting tasks are of groups that are at a limit, paused or in an outage.'),
	(8, 1799064000000, 'task.failed', 'work', 2, NULL, 'Task 2 of job 2 failed: It cannot work.'),
	(9, 1799064000000, 'task.uncertain', 'work', 2, NULL, 'Task 3 of job 2 became uncertain: It may have worked.'),
	(10, 1799064000000, 'job.ended', NULL, 2, NULL, 'Job 2 failed: 0 of 2 tasks succeeded.');


INSERT INTO public.job_alerts VALUES
	('staged', 'alerts@example.edu', 0);


INSERT INTO public.job_dependencies VALUES
	(5, 4);


INSERT INTO public.job_keys VALUES
	('djVJft3LtFRQq-r68IgZJqeF2CwzhMREB-eIi-h9TFI', 1);


INSERT INTO public.job_types VALUES
	('notice', NULL, NULL, NULL, NULL, NULL, '{}', 0, NULL, NULL),
	('work', NULL, NULL, NULL, NULL, NULL, '{}', 0, NULL, NULL),
	('sync', NULL, NULL, NULL, NULL, NULL, '{}', 0, NULL, NULL),
	('enrollment-import', NULL, NULL, NULL, NULL, NULL, '{"defaultDurationSeconds":600}', 0, NULL, NULL),
	('enrollment-file', NULL, NULL, NULL, NULL, NULL, '{"defaultDurationSeconds":1800}', 0, NULL, NULL),
	('offering-copy', NULL, NULL, NULL, NULL, NULL, '{"defaultDurationSeconds":86400}', 0, NULL, NULL),
	('student-mailing', NULL, NULL, NULL, NULL, NULL, '{"defaultDurationSeconds":432000}', 0, NULL, NULL),
	('weekly-report', NULL, NULL, NULL, NULL, NULL, '{"defaultDurationSeconds":432000}', 0, NULL, NULL),
	('logon-report', NULL, NULL, NULL, NULL, NULL, '{"defaultDurationSeconds":900}', 0, NULL, NULL),
	('single-message', NULL, NULL, NULL, NULL, NULL, '{"defaultDurationSeconds":300}', 0, NULL, NULL),
	('mailing', NULL, NULL, NULL, NULL, NULL, '{"defaultDurationSeconds":432000}', 0, NULL, NULL),
	('staged', 40, NULL, NULL, NULL, NULL, '{}', 10, '{}', '[0,[3600000]]');


INSERT INTO public.jobs VALUES
	(3, 'work', 'cancelled', NULL, NULL, NULL, 0, 'cancelled', NULL, '[]', '{}', 1799064000000, NULL, NULL, 1799064000000, NULL, NULL, 1, 1, 1, 0, NULL, NULL, 0, 1, 0, 0, 0, 1, 0, 0, 0, '................', ''),
	(4, 'work', 'paused', NULL, NULL, NULL, 0, 'paused', NULL, '[]', '{}', 1799064000000, NULL, NULL, NULL, NULL, NULL, 1, 1, 1, 0, NULL, NULL, 0, 1, 0, 0, 0, 0, 0, 0, 0, '................', ''),
	(5, 'work', 'waiting', NULL, NULL, NULL, 0, 'pending', NULL, '[]', '{}', 1799064000000, NULL, NULL, NULL, NULL, NULL, 1, 1, 1, 1, NULL, NULL, 0, 1, 0, 0, 0, 0, 0, 0, 0, '................', ''),
	(7, 'work', 'open', NULL, NULL, NULL, 0, 'pending', NULL, '[]', '{}', 1799064000000, NULL, NULL, NULL, NULL, NULL, 0, 1, 1, 0, NULL, NULL, 0, 0, 0, 0, 0, 0, 0, 0, 0, '................', ''),
	(8, 'work', 'delayed', NULL, NULL, NULL, 0, 'pending', NULL, '[]', '{}', 1799064000000, 1799107200000, NULL, NULL, NULL, NULL, 1, 1, 1, 0, NULL, NULL, 0, 1, 0, 0, 0, 0, 0, 0, 0, '................', ''),
	(11, 'enrollment-import', 'roster', NULL, NULL, NULL, 0, 'pending', NULL, '["roster@example.edu"]', '{}', 1799064000000, NULL, NULL, NULL, 1799064600000, NULL, 1, 1, 1, 0, NULL, NULL, 0, 12, 0, 0, 0, 0, 0, 0, 0, '................', ''),
	(12, 'enrollment-file', 'stored roster', NULL, NULL, NULL, 0, 'pending', NULL, '[]', '{}', 1799064000000, NULL, NULL, NULL, 1799065800000, NULL, 1, 1, 1, 0, NULL, NULL, 0, 1, 0, 0, 0, 0, 0, 0, 0, '................', ''),
	(14, 'notice', 'Job 2 has ended', NULL, NULL, NULL, 1000000001, 'succeeded', NULL, '[]', '{}', 1799064000000, NULL, 1799064000000, 1799064000000, NULL, NULL, 1, 1, 1, 0, NULL, NULL, 0, 1, 0, 1, 0, 0, 0, 0, 1, '', ''),
	(13, 'sync', 'tenants', NULL, NULL, NULL, 0, 'running', NULL, '[]', '{}', 1799064000000, NULL, 1799064000000, NULL, NULL, NULL, 1, 1, 1, 0, NULL, NULL, 0, 6, 0, 2, 0, 0, 0, 0, 0, '................', ''),
	(1, 'work', 'succeeded', NULL, NULL, 'first', 0, 'succeeded', NULL, '[]', '{"text":"é 😀"}', 1799064000000, NULL, 1799064000000, 1799064000000, NULL, NULL, 1, 1, 1, 0, NULL, NULL, 0, 1, 0, 1, 0, 0, 0, 0, 0, '', ''),
	(9, 'staged', 'staged', NULL, NULL, NULL, 0, 'running', NULL, '[]', '{}', 1799064000000, NULL, 1799064000000, NULL, NULL, NULL, 1, 1, 2, 0, NULL, NULL, 0, 2, 1, 0, 0, 0, 0, 0, 0, '................', ''),
	(6, 'work', 'retrying', NULL, NULL, NULL, 0, 'running', NULL, '[]', '{}', 1799064000000, NULL, 1799064000000, NULL, NULL, NULL, 1, 1, 1, 0, NULL, NULL, 0, 1, 0, 0, 0, 0, 0, 0, 0, '........', ''),
	(2, 'work', 'failed', NULL, NULL, NULL, 0, 'failed', NULL, '["failed@example.edu"]', '{}', 1799064000000, NULL, 1799064000000, 1799064000000, NULL, NULL, 1, 1, 1, 0, NULL, NULL, 0, 2, 0, 0, 1, 0, 1, 0, 0, '................', ''),
	(10, 'mailing', 'mailing', NULL, NULL, NULL, 0, 'running', NULL, '["mailing@example.edu"]', '{}', 1799064000000, NULL, 1799064000000, NULL, 1799496000000, NULL, 1, 1, 1, 0, NULL, NULL, 0, 3, 2, 1, 0, 0, 0, 0, 0, '................', '');


INSERT INTO public.message_parts VALUES
	(10, '7ee3d464ea4038f6bae5aa6e11daabe367227a7b8a7accabbd41c39bc7453515', 0, '\x48656c6c6f207b7b206e616d65207d7d2e'),
	(10, '8e7fcdf65e629bc62c3675c674e87e07822bfdb948b604fcbe29ee7c544b4c7e', 0, '\x00ff275c');


INSERT INTO public.messages VALUES
	(10, '499d7fc5-45ad-4c11-bb63-4fb88c7fbcf5', 'For {{ name }}', '{"attachments":[{"filename":"bytes.bin","digest":"8e7fcdf65e629bc62c3675c674e87e07822bfdb948b604fcbe29ee7c544b4c7e"}],"isTemplate":true,"text":"7ee3d464ea4038f6bae5aa6e11daabe367227a7b8a7accabbd41c39bc7453515"}');


INSERT INTO public.offpeak_groups VALUES
	('sync', 'c', NULL, 0, 1799067600000, NULL, 0, 0, 1799067600000),
	('sync', 'a', '[1,[7200000,1799064000000,0,1,1]]', 1799071200000, 0, NULL, 0, 0, 1799071200000),
	('sync', 'b', '[1,[7200000,1799064000000,0,1,1]]', 1799071200000, 0, NULL, 0, 0, 1799071200000);


INSERT INTO public.offpeak_inbox VALUES
	(1, NULL, 'signup', '{"tenant":"d"}', NULL, NULL, NULL, 0, NULL);


INSERT INTO public.offpeak_migrations VALUES
	('@core', '001-core', 1798118237938, '["job_keys","job_dependencies","tasks","task_failures"]'),
	('@core', '002-failure-details', 1798118237967, '[]'),
	('@core', '002-worker-intervals', 1798118237974, '[]'),
	('@core', '002-retry-memory', 1798118237984, '["offpeak_cancelled_times","offpeak_unmet_dependencies"]'),
	('@core', '002-schedule-plans', 1798118237989, '[]'),
	('@core', '002-outages', 1798118238000, '[]'),
	('@core', '002-job-traces', 1798118238005, '["offpeak_job_traces"]'),
	('@core', '003-limits', 1798118238016, '[]'),
	('@core', '003-groups', 1798118238052, '[]'),
	('@core', '003-quotas', 1798118238057, '[]'),
	('@core', '003-task-results', 1798118238063, '["offpeak_task_results"]'),
	('@core', '002-inbox', 1798118238072, '[]'),
	('@core', '003-spare-room', 1798118238074, '[]'),
	('@core', '004-remote-workers', 1798118238086, '[]'),
	('enrollment', '001-enrollment', 1798118238112, '["enrollment_files","enrollment_file_parts","queued_enrollments"]'),
	('enrollment', '002-drops', 1798118238116, '["offpeak_dropped_lines"]'),
	('message', '001-messages', 1798118238129, '["messages","message_parts","skipped_recipients"]'),
	('message', '002-refusals', 1798118238136, '["offpeak_refusals"]'),
	('message', '002-suppressions', 1798118238150, '["offpeak_suppressed_mails"]'),
	('message', '002-bounces', 1798118238165, '["offpeak_bounces","offpeak_recipients"]'),
	('registrar', '001-registrar', 1798118238414, '[]'),
	('registrar', '002-terms', 1798118238420, '[]'),
	('registrar', '003-inactive', 1798118238427, '[]');


INSERT INTO public.offpeak_quotas VALUES
	('calls', '[{"name":"entry 1","maxPerDay":100}]', 1, 0, 8, '[1,[86400000,1799064000000,0,4,100]]', '[{"type":"sync","served":0,"need":2,"usual":2,"want":172800000000,"mayUseReserve":false,"since":1799064000000,"from":1799064000000,"graceMs":0,"until":0}]');


INSERT INTO public.offpeak_subscriptions VALUES
	('signup', 'sync');


INSERT INTO public.offpeak_suppressions VALUES
	(1, 'gone@example.edu', '', 'gone@example.edu', 'asked by phone', 0, 1799064000000);


INSERT INTO public.offpeak_task_results VALUES
	(13, 1, '{"synced":"a"}'),
	(13, 2, '{"synced":"b"}');


INSERT INTO public.prerequisites VALUES
	('CHEM201', 'CHEM101');


INSERT INTO public.profile_versions VALUES
	('@calls', 1, '[{"name":"entry 1","maxPerDay":100}]', 'code', 1799064000000),
	('work', 1, '[{"name":"always"}]', 'code', 1799064000000),
	('sync', 1, '[{"name":"entry 1","perGroup":{"maxPer":{"2h":1}}}]', 'code', 1799064000000),
	('enrollment-file', 1, '[{"name":"default","maxPerSession":20,"blockSize":1000}]', 'code', 1799064000000),
	('student-list', 1, '[{"name":"default","maxPerSession":10,"blockSize":500}]', 'code', 1799064000000),
	('enrollment', 1, '[{"name":"always"}]', 'code', 1799064000000),
	('message', 1, '[{"name":"default","maxPerSession":10,"maxPerHour":100}]', 'code', 1799064000000),
	('work', 2, '[{"name":"edited","maxPerHour":50,"maxPerDay":500}]', 'admin', 1799064000000);


INSERT INTO public.profiles VALUES
	('sync', 1, 'entry 1', NULL, NULL, 1, 1, 1, 1, 1, 1, 1, NULL, NULL, NULL, 0, NULL, NULL, NULL, '{}', '{"perGroup":{"maxPer":{"2h":1}}}'),
	('enrollment-file', 1, 'default', NULL, NULL, 1, 1, 1, 1, 1, 1, 1, NULL, 20, NULL, 0, NULL, 1000, NULL, '{}', NULL),
	('student-list', 1, 'default', NULL, NULL, 1, 1, 1, 1, 1, 1, 1, NULL, 10, NULL, 0, NULL, 500, NULL, '{}', NULL),
	('enrollment', 1, 'always', NULL, NULL, 1, 1, 1, 1, 1, 1, 1, NULL, NULL, NULL, 0, NULL, NULL, NULL, '{}', NULL),
	('message', 1, 'default', NULL, NULL, 1, 1, 1, 1, 1, 1, 1, 100, 10, NULL, 0, NULL, NULL, NULL, '{}', NULL),
	('work', 1, 'edited', NULL, NULL, 1, 1, 1, 1, 1, 1, 1, 50, NULL, 500, 0, NULL, NULL, NULL, '{}', NULL);


INSERT INTO public.queue_stats VALUES
	('sync', 3, 'sync', 1, 1799064000000, 1, NULL, NULL),
	('sync', 4, 'sync', 1, 1799064000000, 1, NULL, NULL),
	('work', 3, 'work', 1, 1799064000000, 1, 50, 500),
	('work', 4, 'work', 3, 1799064035000, 0, 50, 500),
	('work', 4, 'staged', 1, 1799064035000, 0, 50, 500),
	('message', 2, 'notice', 1, 1799064000000, 1, 100, NULL),
	('message', 3, 'mailing', 3, 1799064035000, 0, 100, NULL);


INSERT INTO public.queued_enrollments VALUES
	(11, 2, '0041', NULL, 'BIO-1', 'queued', NULL, '["0041","Ana Example","","BIO-1","student"]'),
	(11, 3, '0042', NULL, 'BIO-1', 'queued', NULL, '["0042","Bo Sample","","BIO-1","student"]'),
	(11, 4, '0043', 'BIO-FALL', NULL, 'queued', NULL, '["0043","Chloé Modèle","BIO-FALL","","student"]'),
	(11, 5, '0044', 'BIO-FALL', '2', 'queued', NULL, '["0044","Dev Placeholder","BIO-FALL","2","student"]'),
	(11, 6, '0045', 'BIO-FALL', NULL, 'queued', NULL, '["0045","Eva Müster","BIO-FALL","","student"]'),
	(11, 7, '0046', NULL, 'BIO-1', 'queued', NULL, '["0046","Faris Mithal","","BIO-1","student"]'),
	(11, 8, '0041', NULL, 'CHEM-1', 'queued', NULL, '["0041","Ana Example","","CHEM-1","student"]'),
	(11, 9, '0042', NULL, 'CHEM-1', 'queued', NULL, '["0042","Bo Sample","","CHEM-1","student"]'),
	(11, 10, '0045', NULL, 'CHEM-1', 'queued', NULL, '["0045","Eva Müster","","CHEM-1","student"]'),
	(11, 11, '0047', NULL, 'CHEM-1', 'queued', NULL, '["0047","Gil Test, Jr.","","CHEM-1","student"]'),
	(11, 12, '0048', NULL, 'SWIM-1', 'queued', NULL, '["0048","Hana Demo","","SWIM-1","student"]'),
	(11, 13, '0917', NULL, 'BIO-2', 'queued', NULL, '["0917","Ida Nobody","","BIO-2","student"]'),
	(11, 14, NULL, NULL, NULL, 'skipped', 'the role is "teacher", not student.', '["T-100","Jo Lecturer","","BIO-1","teacher"]');


INSERT INTO public.sections VALUES
	('BIO-1', 'BIO-FALL', 'BIO101', '1', 3, 'North', NULL, 0),
	('BIO-2', 'BIO-FALL', 'BIO101', '2', 3, 'North', NULL, 0),
	('BIO-3', 'BIO-FALL', 'BIO101', '3', 30, 'South', NULL, 0),
	('CHEM-1', 'CHEM-FALL', 'CHEM201', '1', 2, NULL, NULL, 0),
	('SWIM-1', 'SWIM-FALL', 'SWIM100', '1', 12, NULL, 'F', 0),
	('BIO-S1', 'BIO-SPRING', 'BIO101', '1', 30, 'North', NULL, 0),
	('BIO-S3', 'BIO-SPRING', 'BIO101', '3', 30, 'South', NULL, 0);


INSERT INTO public.settings VALUES
	('time_zone', '{"name":"Asia/Riyadh","chosen":true}'),
	('installation_id', '44fbf408-0445-41ed-9ea5-48c4f4fcb2d7');


INSERT INTO public.skipped_recipients VALUES
	(1, 10, 4, 'bad', '"bad" is not an email address.');


INSERT INTO public.students VALUES
	('0041', 'Ana Example', 'ana@example.edu', 'F', 'North', 1789362300000),
	('0042', 'Bo Sample', 'bo@example.edu', 'M', 'North', 1789324800000),
	('0043', 'Chloé Modèle', 'chloe@example.edu', 'F', 'North', 1789373700000),
	('0044', 'Dev Placeholder', 'dev@example.edu', 'M', 'North', 1788094800000),
	('0045', 'Eva Müster', 'eva@example.edu', 'F', 'South', 1789367400000),
	('0046', 'Faris Mithal', 'faris@example.edu', 'M', 'South', NULL),
	('0047', 'Gil Test, Jr.', 'gil@example.edu', 'M', 'North', 1789208400000),
	('0048', 'Hana Demo', 'hana@example.edu', 'F', 'South', 1789361700000);


INSERT INTO public.task_failures VALUES
	(2, 1, 'work', 'failed', 1799064000000, 'PermanentError: It cannot work.', '65492dc5f6e6'),
	(2, 2, 'work', 'uncertain', 1799064000000, 'UncertainError: It may have worked.', 'f622f0be7941');


INSERT INTO public.task_ranges VALUES
	(4, 'work', 4, 1, 'held', 0, 0, 8640000000000000, 0, 8640000000000000, 1, 1, 17, '', '', NULL, 0, 0),
	(5, 'work', 5, 1, 'held', 0, 0, 8640000000000000, 0, 8640000000000000, 1, 1, 18, '', '', NULL, 0, 0),
	(7, 'work', 8, 1, 'delayed', 1799107200000, 0, 8640000000000000, 0, 8640000000000000, 1, 1, 89, '', '', NULL, 0, 0),
	(9, 'message', 9, 2, 'held', 0, 0, 8640000000000000, 0, 8640000000000000, 2, 2, 63, 'example.edu', '', NULL, 0, 0),
	(11, 'enrollment', 11, 1, 'ready', 0, 0, 1799064600000, 0, 8640000000000000, 1, 12, 63, '', '', NULL, 0, 0),
	(12, 'enrollment-file', 12, 1, 'ready', 0, 0, 1799065800000, 0, 8640000000000000, 1, 1, 2, '', '', NULL, 0, 0),
	(15, 'sync', 13, 1, 'held', 0, 0, 8640000000000000, 0, 8640000000000000, 3, 3, 14, 'c', 'c', '[3]', 1, 3),
	(13, 'sync', 13, 1, 'held', 0, 0, 8640000000000000, 0, 8640000000000000, 4, 4, 14, 'a', 'a', NULL, 0, 0),
	(14, 'sync', 13, 1, 'held', 0, 0, 8640000000000000, 0, 8640000000000000, 5, 5, 14, 'b', 'b', NULL, 0, 0),
	(16, 'work', 6, 1, 'delayed', 1799064030000, 0, 8640000000000000, 0, 8640000000000000, 1, 1, 19, '', '', NULL, 0, 0);


INSERT INTO public.task_types VALUES
	('work', NULL, NULL, NULL, NULL, '{"guarantee":"at-least-once","concurrency":1,"maxAttempts":3}', 2, 1, 6, 2, 0, 0, 0, 0, NULL, 0, 0, 0, NULL, NULL, 0, 0, '[2,[3600000,1799064000000,0,1,50],[86400000,1799064000000,0,1,500]]', 0, NULL),
	('enrollment-file', NULL, NULL, NULL, NULL, '{"guarantee":"at-least-once","concurrency":1,"maxAttempts":3}', 1, 0, 1, 1, 0, 0, 0, 0, NULL, 0, 0, 0, NULL, NULL, 0, 0, NULL, 0, NULL),
	('student-list', NULL, NULL, NULL, NULL, '{"guarantee":"transactional","concurrency":1,"maxAttempts":3}', 1, 0, 1, 1, 0, 0, 0, 0, NULL, 0, 0, 0, NULL, NULL, 0, 0, NULL, 0, NULL),
	('message', NULL, NULL, NULL, NULL, '{"guarantee":"at-most-once","concurrency":1,"maxAttempts":23,"hasGroups":true,"sendsNotices":true}', 1, 0, 4, 1, 0, 0, 0, 0, NULL, 0, 0, 0, NULL, NULL, 0, 0, '[1,[3600000,1799064000000,0,1,100]]', 0, NULL),
	('enrollment', NULL, NULL, NULL, NULL, '{"guarantee":"transactional","concurrency":1,"maxAttempts":3}', 1, 0, 1, 1, 0, 0, 0, 0, NULL, 0, 0, 0, NULL, NULL, 0, 0, NULL, 0, NULL),
	('sync', NULL, NULL, NULL, NULL, '{"guarantee":"at-least-once","concurrency":1,"maxAttempts":3,"hasGroups":true,"fair":true,"spends":{"calls":2},"subscribes":["signup"]}', 1, 0, 9, 1, 0, 0, 0, 0, NULL, 0, 0, 0, 0, '{"started":2,"succeeded":2,"failed":0,"uncertain":0,"cancelled":0,"retrying":0,"stoppedBy":"group-limit","reason":"The waiting tasks are of groups that are at a limit, paused or in an outage.","nextRunAt":1799067600000,"endedAt":1799064000000,"worker":"host:28023","maxSeconds":50,"startTimes":[1799064000000]}', 0, 0, NULL, 1, '[[0,"b"]]');


INSERT INTO public.tasks VALUES
	(4, 3, 1, 'work', 1, NULL, 0, 0, 0, 'cancelled', 0, NULL, 0, 1799064000000, NULL, '{"name":"cancelled"}', 0, 0, NULL),
	(5, 4, 1, 'work', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"name":"paused"}', 0, 0, NULL),
	(6, 5, 1, 'work', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"name":"waiting"}', 0, 0, NULL),
	(8, 8, 1, 'work', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"$typed":{"name":"delayed","due":"2027-01-04T12:00:00.000Z"},"kinds":[[["due"],"date"]]}', 0, 0, NULL),
	(9, 9, 1, 'work', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"name":"running"}', 0, 0, NULL),
	(10, 9, 2, 'message', 2, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"to":"staged@example.edu","subject":"Stage 2","text":"Hello."}', 0, 0, 'example.edu'),
	(13, 10, 3, 'message', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"to":"pending@example.edu","name":"Zoë 😀","message":"499d7fc5-45ad-4c11-bb63-4fb88c7fbcf5","values":{"name":"Zoë 😀"}}', 0, 0, 'example.edu'),
	(14, 11, 1, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0041","section":"BIO-1","line":2}', 0, 0, NULL),
	(15, 11, 2, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0042","section":"BIO-1","line":3}', 0, 0, NULL),
	(16, 11, 3, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0043","offering":"BIO-FALL","line":4}', 0, 0, NULL),
	(17, 11, 4, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0044","section":"2","offering":"BIO-FALL","line":5}', 0, 0, NULL),
	(18, 11, 5, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0045","offering":"BIO-FALL","line":6}', 0, 0, NULL),
	(19, 11, 6, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0046","section":"BIO-1","line":7}', 0, 0, NULL),
	(20, 11, 7, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0041","section":"CHEM-1","line":8}', 0, 0, NULL),
	(21, 11, 8, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0042","section":"CHEM-1","line":9}', 0, 0, NULL),
	(22, 11, 9, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0045","section":"CHEM-1","line":10}', 0, 0, NULL),
	(1, 1, 1, 'work', 1, NULL, 0, 1, 0, 'succeeded', 1, NULL, 1799064000000, 1799064000000, NULL, '{"name":"succeeded"}', 0, 0, NULL),
	(2, 2, 1, 'work', 1, NULL, 0, 1, 0, 'failed', 0, 'It cannot work.', 1799064000000, 1799064000000, NULL, '{"name":"failed"}', 0, 0, NULL),
	(3, 2, 2, 'work', 1, NULL, 0, 1, 0, 'uncertain', 0, 'It may have worked.', 1799064000000, 1799064000000, NULL, '{"name":"uncertain"}', 0, 0, NULL),
	(7, 6, 1, 'work', 1, NULL, 0, 1, 0, 'pending', 0, 'Not this time.', 1799064000000, 0, NULL, '{"name":"retrying"}', 0, 0, NULL),
	(11, 10, 1, 'message', 1, NULL, 0, 1, 0, 'succeeded', 1, '250 OK: message queued', 1799064000000, 1799064000000, NULL, '{"to":"sent@example.edu","name":"A","message":"499d7fc5-45ad-4c11-bb63-4fb88c7fbcf5","values":{"name":"A"}}', 0, 0, 'example.edu'),
	(12, 10, 2, 'message', 1, NULL, 0, 0, 0, 'running', 0, NULL, 1799064000000, 0, NULL, '{"to":"running@example.edu","name":"B","message":"499d7fc5-45ad-4c11-bb63-4fb88c7fbcf5","values":{"name":"B"}}', 0, 0, 'example.edu'),
	(23, 11, 10, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0047","section":"CHEM-1","line":11}', 0, 0, NULL),
	(24, 11, 11, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0048","section":"SWIM-1","line":12}', 0, 0, NULL),
	(25, 11, 12, 'enrollment', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"student":"0917","section":"BIO-2","line":13}', 0, 0, NULL),
	(26, 12, 1, 'enrollment-file', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{}', 0, 0, NULL),
	(29, 13, 3, 'sync', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"tenant":"c"}', 0, 0, 'c'),
	(30, 13, 4, 'sync', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"tenant":"a"}', 0, 0, 'a'),
	(31, 13, 5, 'sync', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"tenant":"b"}', 0, 0, 'b'),
	(32, 13, 6, 'sync', 1, NULL, 0, 0, 0, 'pending', 0, NULL, 0, 0, NULL, '{"tenant":"c"}', 0, 0, 'c'),
	(27, 13, 1, 'sync', 1, NULL, 0, 1, 0, 'succeeded', 1, NULL, 1799064000000, 1799064000000, NULL, '{"tenant":"a"}', 0, 0, 'a'),
	(28, 13, 2, 'sync', 1, NULL, 0, 1, 0, 'succeeded', 1, NULL, 1799064000000, 1799064000000, NULL, '{"tenant":"b"}', 0, 0, 'b'),
	(33, 14, 1, 'message', 1, NULL, 0, 1, 0, 'succeeded', 1, '250 OK: message queued', 1799064000000, 1799064000000, NULL, '{"$typed":{"to":"failed@example.edu","notice":{"kind":"ended","job":{"id":2,"type":"work","title":"failed","description":null,"userId":null,"key":null,"priority":0,"urgent":false,"requires":[],"state":"failed","reason":null,"sealed":true,"stage":1,"waitingFor":0,"notify":["failed@example.edu"],"info":{},"createdAt":"2027-01-04T12:00:00.000Z","runAt":null,"startedAt":"2027-01-04T12:00:00.000Z","endedAt":"2027-01-04T12:00:00.000Z","deadline":null,"pausedUntil":null,"late":false,"counts":{"total":2,"pending":0,"running":0,"succeeded":0,"failed":1,"cancelled":0,"uncertain":1}}}},"kinds":[[["notice","job","createdAt"],"date"],[["notice","job","startedAt"],"date"],[["notice","job","endedAt"],"date"]]}', 0, 0, 'example.edu');


SELECT pg_catalog.setval('public.events_id_seq', 10, true);


SELECT pg_catalog.setval('public.jobs_id_seq', 14, true);


SELECT pg_catalog.setval('public.offpeak_bounces_id_seq', 1, false);


SELECT pg_catalog.setval('public.offpeak_inbox_id_seq', 1, true);


SELECT pg_catalog.setval('public.offpeak_refusals_id_seq', 1, false);


SELECT pg_catalog.setval('public.offpeak_suppressions_id_seq', 1, true);


SELECT pg_catalog.setval('public.skipped_recipients_id_seq', 1, true);


SELECT pg_catalog.setval('public.task_ranges_id_seq', 17, true);


SELECT pg_catalog.setval('public.tasks_id_seq', 33, true);


ALTER TABLE ONLY public.claims
    ADD CONSTRAINT claims_pkey PRIMARY KEY (token);


ALTER TABLE ONLY public.completions
    ADD CONSTRAINT completions_pkey PRIMARY KEY (student, course);


ALTER TABLE ONLY public.enrollment_file_parts
    ADD CONSTRAINT enrollment_file_parts_pkey PRIMARY KEY (job_id, form, first_byte);


ALTER TABLE ONLY public.enrollment_files
    ADD CONSTRAINT enrollment_files_pkey PRIMARY KEY (job_id);


ALTER TABLE ONLY public.enrollment_locks
    ADD CONSTRAINT enrollment_locks_pkey PRIMARY KEY (slot);


ALTER TABLE ONLY public.enrollment_reports
    ADD CONSTRAINT enrollment_reports_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.enrollments
    ADD CONSTRAINT enrollments_pkey PRIMARY KEY (student, section);


ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.job_alerts
    ADD CONSTRAINT job_alerts_pkey PRIMARY KEY (job_type, address);


ALTER TABLE ONLY public.job_dependencies
    ADD CONSTRAINT job_dependencies_pkey PRIMARY KEY (job_id, after_job_id);


ALTER TABLE ONLY public.job_keys
    ADD CONSTRAINT job_keys_pkey PRIMARY KEY (key_hash);


ALTER TABLE ONLY public.job_removals
    ADD CONSTRAINT job_removals_pkey PRIMARY KEY (job_id);


ALTER TABLE ONLY public.job_types
    ADD CONSTRAINT job_types_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.message_parts
    ADD CONSTRAINT message_parts_pkey PRIMARY KEY (job_id, digest, seq);


ALTER TABLE ONLY public.messages
    ADD CONSTRAINT messages_pkey PRIMARY KEY (job_id, message_key);


ALTER TABLE ONLY public.offpeak_bounces
    ADD CONSTRAINT offpeak_bounces_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.offpeak_cancelled_times
    ADD CONSTRAINT offpeak_cancelled_times_pkey PRIMARY KEY (job_id, seq);


ALTER TABLE ONLY public.offpeak_dropped_lines
    ADD CONSTRAINT offpeak_dropped_lines_pkey PRIMARY KEY (job_id, line);


ALTER TABLE ONLY public.offpeak_groups
    ADD CONSTRAINT offpeak_groups_pkey PRIMARY KEY (task_type, group_key);


ALTER TABLE ONLY public.offpeak_inactive
    ADD CONSTRAINT offpeak_inactive_pkey PRIMARY KEY (kind, id);


ALTER TABLE ONLY public.offpeak_inbox
    ADD CONSTRAINT offpeak_inbox_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.offpeak_job_traces
    ADD CONSTRAINT offpeak_job_traces_pkey PRIMARY KEY (job_id);


ALTER TABLE ONLY public.offpeak_mail_bookmarks
    ADD CONSTRAINT offpeak_mail_bookmarks_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.offpeak_mail_secrets
    ADD CONSTRAINT offpeak_mail_secrets_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.offpeak_migrations
    ADD CONSTRAINT offpeak_migrations_pkey PRIMARY KEY (owner, name);


ALTER TABLE ONLY public.offpeak_quotas
    ADD CONSTRAINT offpeak_quotas_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.offpeak_recipients
    ADD CONSTRAINT offpeak_recipients_pkey PRIMARY KEY (job_id, seq);


ALTER TABLE ONLY public.offpeak_refusals
    ADD CONSTRAINT offpeak_refusals_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.offpeak_remote_claims
    ADD CONSTRAINT offpeak_remote_claims_pkey PRIMARY KEY (token);


ALTER TABLE ONLY public.offpeak_section_terms
    ADD CONSTRAINT offpeak_section_terms_pkey PRIMARY KEY (section);


ALTER TABLE ONLY public.offpeak_subscriptions
    ADD CONSTRAINT offpeak_subscriptions_pkey PRIMARY KEY (topic, task_type);


ALTER TABLE ONLY public.offpeak_suppressed_mails
    ADD CONSTRAINT offpeak_suppressed_mails_pkey PRIMARY KEY (job_id, task_id);


ALTER TABLE ONLY public.offpeak_suppressions
    ADD CONSTRAINT offpeak_suppressions_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.offpeak_task_results
    ADD CONSTRAINT offpeak_task_results_pkey PRIMARY KEY (job_id, seq);


ALTER TABLE ONLY public.offpeak_unmet_dependencies
    ADD CONSTRAINT offpeak_unmet_dependencies_pkey PRIMARY KEY (job_id, after_job_id);


ALTER TABLE ONLY public.prerequisites
    ADD CONSTRAINT prerequisites_pkey PRIMARY KEY (course, requires);


ALTER TABLE ONLY public.profile_versions
    ADD CONSTRAINT profile_versions_pkey PRIMARY KEY (task_type, version);


ALTER TABLE ONLY public.profiles
    ADD CONSTRAINT profiles_pkey PRIMARY KEY (task_type, seq);


ALTER TABLE ONLY public.queue_stats
    ADD CONSTRAINT queue_stats_pkey PRIMARY KEY (task_type, claim_number, job_type);


ALTER TABLE ONLY public.queued_enrollments
    ADD CONSTRAINT queued_enrollments_pkey PRIMARY KEY (job_id, line);


ALTER TABLE ONLY public.schedules
    ADD CONSTRAINT schedules_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.sections
    ADD CONSTRAINT sections_pkey PRIMARY KEY (section);


ALTER TABLE ONLY public.settings
    ADD CONSTRAINT settings_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.skipped_recipients
    ADD CONSTRAINT skipped_recipients_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.students
    ADD CONSTRAINT students_pkey PRIMARY KEY (student);


ALTER TABLE ONLY public.task_failures
    ADD CONSTRAINT task_failures_pkey PRIMARY KEY (job_id, seq);


ALTER TABLE ONLY public.task_ranges
    ADD CONSTRAINT task_ranges_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.task_types
    ADD CONSTRAINT task_types_pkey PRIMARY KEY (name);


ALTER TABLE ONLY public.tasks
    ADD CONSTRAINT tasks_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (worker_key);


CREATE INDEX enrollments_by_section ON public.enrollments USING btree (section, student);


CREATE INDEX events_by_job ON public.events USING btree (job_id);


CREATE INDEX events_by_time ON public.events USING btree (created_ts);


CREATE INDEX job_dependencies_by_after ON public.job_dependencies USING btree (after_job_id);


CREATE INDEX job_keys_by_job ON public.job_keys USING btree (job_id);


CREATE INDEX jobs_by_status ON public.jobs USING btree (status, end_ts);


CREATE INDEX jobs_to_wake ON public.jobs USING btree (wake_ts);


CREATE UNIQUE INDEX offpeak_bounces_by_task ON public.offpeak_bounces USING btree (job_id, task_id, digest);


CREATE INDEX offpeak_groups_to_wake ON public.offpeak_groups USING btree (task_type, wake_ts);


CREATE INDEX offpeak_inbox_waiting ON public.offpeak_inbox USING btree (refused_ts, task_type, id);


CREATE INDEX offpeak_recipients_by_address ON public.offpeak_recipients USING btree (address_hash, task_id);


CREATE INDEX offpeak_refusals_alike ON public.offpeak_refusals USING btree (task_type, gist, id);


CREATE INDEX offpeak_refusals_by_job ON public.offpeak_refusals USING btree (job_id);


CREATE INDEX offpeak_refusals_by_state ON public.offpeak_refusals USING btree (task_type, state, ended);


CREATE UNIQUE INDEX offpeak_refusals_by_task ON public.offpeak_refusals USING btree (task_id);


CREATE INDEX offpeak_remote_claims_to_expire ON public.offpeak_remote_claims USING btree (expires_ts);


CREATE UNIQUE INDEX offpeak_suppressions_by_address ON public.offpeak_suppressions USING btree (address_key, list_name);


CREATE INDEX queue_stats_by_job_type ON public.queue_stats USING btree (job_type, counted_ts);


CREATE INDEX queue_stats_by_time ON public.queue_stats USING btree (task_type, counted_ts);


CREATE INDEX sections_by_offering ON public.sections USING btree (offering);


CREATE INDEX skipped_recipients_by_job ON public.skipped_recipients USING btree (job_id, id);


CREATE INDEX task_failures_by_error ON public.task_failures USING btree (error_key, job_id, seq, failed_ts, state, task_type);


CREATE INDEX task_failures_by_time ON public.task_failures USING btree (failed_ts, task_type, state);


CREATE INDEX task_ranges_by_group ON public.task_ranges USING btree (task_type, state, shelf, job_rank, group_key, job_deadline_ts, job_id, task_rank, task_deadline_ts, last_seq);


CREATE INDEX task_ranges_by_job ON public.task_ranges USING btree (job_id, stage);


CREATE INDEX task_ranges_in_order ON public.task_ranges USING btree (task_type, state, job_rank, job_deadline_ts, job_id, task_rank, task_deadline_ts, last_seq);


CREATE INDEX task_ranges_in_turn ON public.task_ranges USING btree (task_type, state, job_id, task_rank, task_deadline_ts, last_seq);


CREATE INDEX task_ranges_to_wake ON public.task_ranges USING btree (task_type, state, run_ts);


CREATE UNIQUE INDEX tasks_by_job ON public.tasks USING btree (job_id, seq);


