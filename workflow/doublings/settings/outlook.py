from doublings.settings.base import Section


class OutlookSettings(Section):
    pass
